namespace StreamEvt.Cli;

/// <summary>
/// A key pattern may choose some of the covariates. Sources read them all, so the readings of its keys are cut down to
/// those that its monitors expect.
/// </summary>
internal sealed class CovariateSubsets
{
    private readonly List<(string Pattern, int[] Places)> rules;
    private readonly int count;

    private CovariateSubsets(List<(string Pattern, int[] Places)> rules, int count)
    {
        this.rules = rules;
        this.count = count;
    }

    /// <summary>Null where every key has all the covariates.</summary>
    public static CovariateSubsets? From(Flags flags)
    {
        var all = CovariateFlags.Read(flags);
        int[] PlacesOf(IReadOnlyList<Covariate> chosen) => [.. chosen.Select(one => Array.IndexOf(all, one))];

        var chosen = Flags.Checked(() => flags.Configuration?.CovariatesByPattern(all) ?? []);
        var rules = chosen.ConvertAll(rule => (rule.Pattern, Places: PlacesOf(rule.Covariates)));
        return rules.Exists(rule => rule.Places.Length < all.Length) ? new(rules, all.Length) : null;
    }

    /// <summary>A pattern's own list of either kind takes the place of the general one.</summary>
    /// <exception cref="FormatException">It names one that is not read.</exception>
    public static Covariate[] Choose(IReadOnlyList<Covariate> all, IReadOnlyDictionary<string, string> own)
    {
        Covariate[] OfKind(string field, bool isDirection)
        {
            Covariate[] read = [.. all.Where(covariate => covariate.IsDirection == isDirection)];
            if (!own.TryGetValue(field, out var text))
            {
                return read;
            }

            var names = text is "" or "none" ? [] : SettingText.List(text);
            var known = read.Select(covariate => covariate.Name);
            if (names.Except(known, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown)
            {
                throw new FormatException($"{field}: '{unknown}' is not read. Name it in the general '{field}' too.");
            }

            return Array.FindAll(read, covariate => names.Contains(covariate.Name, StringComparer.OrdinalIgnoreCase));
        }

        return [.. OfKind("covariate", isDirection: false), .. OfKind("direction", isDirection: true)];
    }

    public IEnumerable<ReadOnlyMemory<Reading>> Narrow(IEnumerable<ReadOnlyMemory<Reading>> batches) =>
        batches.Select(batch => (ReadOnlyMemory<Reading>)Array.ConvertAll(batch.ToArray(), Narrow));

    public Reading Narrow(Reading reading)
    {
        var places = rules.Find(rule => KeyRule.Matches(rule.Pattern, reading.Key)).Places;
        if (places is null || places.Length == count || reading.Covariates is not { } all)
        {
            return reading;
        }

        return reading with
        {
            Covariates = Array.ConvertAll(places, place => all[place]),
        };
    }
}
