using System.Text;
using StreamEvt.Json;

namespace StreamEvt.Mqtt;

/// <summary>
/// Turns messages into readings. The topic is the key and the arrival is the time, unless the message names its own. An
/// instance is for one thread at a time.
/// </summary>
/// <param name="fields">The names of the readings' fields.</param>
/// <param name="warn">Told of messages that cannot be read, ever more rarely, and of covariates that the first one lacks.</param>
public sealed class MqttMessageReader(ReadingFields fields, Action<string>? warn)
{
    internal const int LargestMessage = 1 << 16;

    private readonly ReadingJson json = new(fields);
    private long rejected;
    private bool hasReadAMessage;

    /// <summary>One reading for each field of values, valid until the next call. What cannot be read is a rejected one.</summary>
    public ReadOnlySpan<Reading> Read(MqttMessage message)
    {
        ArgumentNullException.ThrowIfNull(message);
        var isTooLarge = message.Payload.Length > LargestMessage;
        var payload = isTooLarge ? [] : message.Payload.Span;
        var readings = json.ReadAll(payload, Encoding.UTF8.GetBytes(message.Topic), message.Time, out var reason);
        if (reason is not null)
        {
            Reject(message, isTooLarge ? $"a reading may have {LargestMessage} bytes, and it has more" : reason);
        }
        else if (!hasReadAMessage)
        {
            hasReadAMessage = true;
            WarnOfAbsentCovariates(message, readings[0]);
        }

        return readings;
    }

    private void Reject(MqttMessage message, string reason)
    {
        rejected++;
        if (Repeats.IsWorthANotice(rejected))
        {
            warn?.Invoke(
                $"A message on {Show.Text(message.Topic)} is rejected: {reason} ({Show.Count(rejected)} so far)."
            );
        }
    }

    /// <summary>A mistyped name would otherwise pass for a covariate that is always missing.</summary>
    private void WarnOfAbsentCovariates(MqttMessage message, Reading first)
    {
        var absent = fields.Covariates.Where((_, place) => first.Covariates?[place] is null or double.NaN);
        foreach (var covariate in absent)
        {
            warn?.Invoke(
                $"The first message, on {Show.Text(message.Topic)}, has no number in '{covariate.Name}', "
                    + "so readings are used without it until it comes."
            );
        }
    }
}
