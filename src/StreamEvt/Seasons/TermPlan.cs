using System.Runtime.CompilerServices;

namespace StreamEvt.Seasons;

/// <summary>
/// The terms that a monitor's options stand for, in order: the cycles, the yearly change of the daily cycle if both are
/// there, and the covariates.
/// </summary>
internal sealed class TermPlan
{
    private static readonly ConditionalWeakTable<MonitorOptions, TermPlan> Plans = [];
    private static readonly Pace OfProduct = new(
        7 * TimeSpan.TicksPerDay,
        LeastBatches: 52,
        MeanMemory: 300,
        SpreadMemory: 300
    );
    private static readonly Pace OfCovariate = new(24, LeastBatches: 4, MeanMemory: 400, SpreadMemory: 800);

    private TermPlan(MonitorOptions options)
    {
        var periods = options.SeasonsOrDefault;
        Cycles = [.. periods.Select(period => new Cycle(period))];
        Covariates = [.. options.Covariates];
        Day = Array.FindIndex(Cycles, cycle => cycle.Period == Cycle.Day);
        Year = Array.FindIndex(Cycles, cycle => cycle.Period == Cycle.Year);
        HasProduct = Day >= 0 && Year >= 0;
        FirstCovariate = Cycles.Length + (HasProduct ? 1 : 0);

        Pace[] product = HasProduct ? [OfProduct] : [];
        Paces = [.. Cycles.Select(cycle => cycle.Pace), .. product, .. Covariates.Select(_ => OfCovariate)];
        IsUsual = Covariates.Length == 0 && periods.SequenceEqual(Cycle.Usual);
        WorksWithoutTimes = Covariates.Length > 0 || Array.Exists(Cycles, cycle => !cycle.IsTimed);
        Name =
            string.Join(',', periods)
            + string.Concat(Covariates.Select(one => $" {(one.IsDirection ? "direction" : "covariate")}={one.Name}"));
    }

    public Cycle[] Cycles { get; }

    public Covariate[] Covariates { get; }

    /// <summary>The place of the daily cycle, or -1.</summary>
    public int Day { get; }

    public int Year { get; }

    public bool HasProduct { get; }

    /// <summary>Whether the terms are the default ones.</summary>
    public bool IsUsual { get; }

    public bool WorksWithoutTimes { get; }

    public int FirstCovariate { get; }

    public Pace[] Paces { get; }

    /// <summary>What was learnt under another name does not apply.</summary>
    public string Name { get; }

    public static TermPlan Of(MonitorOptions options) => Plans.GetValue(options, own => new(own));

    /// <summary>Adds to some terms' bits that of the daily cycle's yearly change, if the daily cycle is among them.</summary>
    public int WithDependants(int terms) =>
        HasProduct && (terms & (1 << Day)) != 0 ? terms | (1 << Cycles.Length) : terms;

    /// <summary>Whether a term's batches are measured in time. Otherwise they are in readings.</summary>
    public bool IsTimed(int term) => term < Cycles.Length ? Cycles[term].IsTimed : term < FirstCovariate;
}
