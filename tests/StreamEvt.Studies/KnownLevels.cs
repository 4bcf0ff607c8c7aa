using MathNet.Numerics.Distributions;

namespace StreamEvt.Studies;

/// <summary>A daily series whose return levels at its end are known.</summary>
/// <param name="Name">What it is, for a table.</param>
/// <param name="Draw">So many values.</param>
/// <param name="Level">The level that events pass so often per value, as the series stands at its end.</param>
internal sealed record KnownLevels(string Name, Func<SeededRandom, int, double[]> Draw, Func<double, double> Level)
{
    private const int LongRun = 20_000_000;
    private const int Lull = 30;

    public static KnownLevels Exponential { get; } = Independent("exponential", chance => -Math.Log(chance));

    public static KnownLevels Gaussian { get; } = Independent("normal", chance => -Normal.InvCDF(0, 1, chance));

    public static KnownLevels Heavy { get; } = Independent("Pareto 0.25", chance => Math.Pow(chance, -0.25));

    /// <summary>
    /// The max-autoregressive process, whose extremal index is 1 - <paramref name="memory"/>, with margins of the given
    /// shape. An event starts with each innovation that passes the level.
    /// </summary>
    public static KnownLevels MaxAr(double memory, double shape)
    {
        double Margin(double frechet) => Precise.Grow(shape, Math.Log(frechet));
        double[] Draw(SeededRandom random, int count) =>
            Recur(
                count,
                1 / random.Exponential(),
                last => Math.Max(memory * last, (1 - memory) / random.Exponential()),
                Margin
            );
        return new(FormattableString.Invariant($"max-AR {memory}, shape {shape}"), Draw, risk =>
            Margin((1 - memory) / risk)
        );
    }

    /// <summary>A Gaussian AR(1) series, or a function of one, with a yearly cycle. Its levels are counted in a long run.</summary>
    public static KnownLevels Ar(string name, double memory, Func<double, double> margin, double season = 0)
    {
        double[] Draw(SeededRandom random, int count)
        {
            var noise = Recur(
                count,
                random.Normal(),
                last => memory * last + Math.Sqrt(1 - memory * memory) * random.Normal(),
                x => x
            );
            return [.. noise.Select((x, day) => margin(x + season * Math.Sin(Math.Tau * day / 365.25)))];
        }

        var peaks = new Lazy<double[]>(() => LargestPeaks(Draw(new(seed: 0), LongRun)));
        return new(name, Draw, risk => peaks.Value[(int)(risk * LongRun)]);
    }

    /// <summary>With a shift that goes from 0 at the start to its full size at the end, as a power of time.</summary>
    public KnownLevels Shifted(double by, int power = 1) =>
        Changed(FormattableString.Invariant($"{(power == 1 ? "shifting" : "curving")} by {by}"), (value, time) =>
            value + by * Math.Pow(time, power)
        );

    public KnownLevels Growing(double factor) =>
        Changed(FormattableString.Invariant($"growing {factor} times"), (value, time) =>
            value * (1 + (factor - 1) * time)
        );

    private static KnownLevels Independent(string name, Func<double, double> inverseSurvival) =>
        new(
            $"independent {name}",
            (random, count) => Recur(count, 0, _ => random.Uniform(), inverseSurvival),
            inverseSurvival
        );

    private static double[] Recur(int count, double state, Func<double, double> next, Func<double, double> margin)
    {
        var values = new double[count];
        for (var i = 0; i < count; i++)
        {
            state = next(state);
            values[i] = margin(state);
        }

        return values;
    }

    /// <summary>The values that are the largest within a lull either way, from the largest down.</summary>
    private static double[] LargestPeaks(double[] values)
    {
        bool IsPeak(int at)
        {
            for (var step = 1; step <= Lull; step++)
            {
                if (values[at - step] > values[at] || values[at + step] > values[at])
                {
                    return false;
                }
            }

            return true;
        }

        return
        [
            .. Enumerable
                .Range(Lull, values.Length - 2 * Lull)
                .Where(IsPeak)
                .Select(at => values[at])
                .OrderDescending(),
        ];
    }

    private KnownLevels Changed(string how, Func<double, double, double> change) =>
        new(
            $"{Name}, {how}",
            (random, count) => [.. Draw(random, count).Select((value, i) => change(value, i / (count - 1.0)))],
            risk => change(Level(risk), 1)
        );
}
