namespace StreamEvt.Distributions;

/// <summary>
/// The law of α·log S, where S is positive α-stable with Laplace transform exp(-u^α). It is the innovation of the
/// Gumbel AR(1) model, and at α = 0 the Gumbel law itself.
/// </summary>
/// <remarks>
/// By Kanter's (1975) representation it is B(U) + (1 - α)·G, with U uniform on (0, π) and G Gumbel. The mean over U is
/// taken by the trapezoid rule in y, where U = π·tanh y: the integrand is smooth and even, so the error is below 1e-9.
/// </remarks>
internal sealed class LogStable
{
    public const double LargestAlpha = 0.98;
    private const int Steps = 500;

    // Beyond this exponent, 1 - exp(-exp(exponent)) is 1 to the last bit.
    private const double CertainExponent = 3.7;

    private static readonly LogStable?[] Rounded = new LogStable?[Steps + 1];

    private readonly double width;
    private readonly (double Offset, double Weight, double WeightOnward)[] nodes;

    public LogStable(double alpha)
    {
        width = 1 - alpha;
        if (alpha == 0)
        {
            nodes = [(Offset: 0, Weight: 1, WeightOnward: 1)];
            return;
        }

        var step = width / 5;
        nodes = new (double, double, double)[(int)(20 / step)];
        var onward = 0.0;
        for (var i = nodes.Length - 1; i >= 0; i--)
        {
            var y = (i + 0.5) * step;
            var weight = step / Precise.Square(Math.Cosh(y));
            onward += weight;

            // π - U is worked out apart, since near π the subtraction would lose it.
            var rest = Math.Tau / (Math.Exp(2 * y) + 1);
            nodes[i] = (Offset(alpha, Math.PI * Math.Tanh(y), rest), weight, onward);
        }
    }

    /// <summary>
    /// The law at α rounded to a five-hundredth, far below its standard error, so that forecasts share a few tables.
    /// </summary>
    public static LogStable Near(double alpha)
    {
        var step = (int)Math.Round(Math.Clamp(alpha, 0, LargestAlpha) * Steps);
        return Rounded[step] ??= new((double)step / Steps);
    }

    public static double Draw(double alpha, SeededRandom random)
    {
        var u = Math.PI * random.Uniform();
        var offset = alpha == 0 ? 0 : Offset(alpha, u, Math.PI - u);
        return offset - (1 - alpha) * Math.Log(random.Exponential());
    }

    public double Survival(double value) => Evaluate(value).Survival;

    /// <summary>
    /// The value that is exceeded with the given chance, by Newton's method on the logarithm of the chance, kept inside
    /// a bracket.
    /// </summary>
    public double InverseSurvival(double risk)
    {
        var (low, high) = (nodes[0].Offset - 4 * width, 45.0);
        var value = Math.Max(nodes[0].Offset, Math.Log(width / risk));
        for (var round = 0; round < 100; round++)
        {
            var (survival, density) = Evaluate(value);
            var error = Math.Log(survival / risk);
            (low, high) = error > 0 ? (value, high) : (low, value);
            var next = value + error * survival / density;
            if (Math.Abs(next - value) < 1e-6 * width)
            {
                return next;
            }

            value = next > low && next < high ? next : (low + high) / 2;
        }

        return value;
    }

    /// <summary>Kanter's B(u), where <paramref name="rest"/> is π - u.</summary>
    private static double Offset(double alpha, double u, double rest) =>
        alpha * Math.Log(Math.Sin(alpha * u))
        + (1 - alpha) * Math.Log(Math.Sin((1 - alpha) * u))
        - Math.Log(Math.Sin(Math.Min(u, rest)));

    private (double Survival, double Density) Evaluate(double value)
    {
        var survival = 0.0;
        var density = 0.0;
        foreach (var (offset, weight, onward) in nodes)
        {
            // Offsets rise, so once a term is 1 all the rest are.
            var exponent = (offset - value) / width;
            if (exponent > CertainExponent)
            {
                return (survival + onward, density / width);
            }

            var hazard = Math.Exp(exponent);
            var chance = -Precise.Expm1(-hazard);
            survival += weight * chance;
            density += weight * hazard * (1 - chance);
        }

        return (survival, density / width);
    }
}
