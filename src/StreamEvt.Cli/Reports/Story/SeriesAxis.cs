namespace StreamEvt.Cli.Reports;

/// <summary>Places records along a chart: by time, or else by the number of the reading.</summary>
/// <param name="latest">The time of the latest reading; null where readings have none.</param>
internal sealed class SeriesAxis(DateTimeOffset? latest)
{
    public bool IsTimed => latest is not null;

    public double At(MonitorRecord record) => At(record.Time, record.Index);

    public double At(DateTimeOffset? time, long index) =>
        latest is { } fallback ? (time ?? fallback).ToUnixTimeMilliseconds() : index;

    public Chart Along(string title, string label, params Curve[] curves) => Chart.Along(IsTimed, title, label, curves);
}
