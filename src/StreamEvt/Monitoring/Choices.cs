namespace StreamEvt;

/// <summary>What kind of series is watched, which decides how values are made steady before a tail is fitted.</summary>
public enum Preset
{
    /// <summary>A drifting measurement: values are taken against a moving baseline and scale.</summary>
    Sensor,

    /// <summary>Financial returns: the value is the loss, taken against its volatility.</summary>
    Returns,

    /// <summary>Prices: as <see cref="Returns"/>, on the logarithmic returns.</summary>
    Prices,

    /// <summary>A steady series: the tail is that of the values themselves, and levels are not calibrated.</summary>
    Raw,

    /// <summary>Plumes over a quiet background, however often they come: only the background is learnt.</summary>
    Leaks,
}

/// <summary>What may open an episode. Together they open them about as often as the largest risk says.</summary>
[Flags]
public enum Judge
{
    /// <summary>None, so that only a limit alerts.</summary>
    None = 0,

    /// <summary>A value that is rare, given the recent past. The levels in records are always this judge's.</summary>
    Surprise = 1,

    /// <summary>A rise that is among the largest on the record.</summary>
    Size = 2,

    /// <summary>A series that has been high for unusually long.</summary>
    Sustained = 4,
}

/// <summary>Which extremes are watched. Under the financial presets the upper tail is the losses.</summary>
public enum Tail
{
    /// <summary>High values.</summary>
    Upper,

    /// <summary>Low values.</summary>
    Lower,

    /// <summary>Each of the two, at the full risk. No record has this tail.</summary>
    Both,
}

/// <summary>The model of the tail.</summary>
public enum Model
{
    /// <summary>Peaks over a threshold, with a generalized Pareto law.</summary>
    Pot,

    /// <summary>A Pareto tail that moves with time (Durrieu, Grama, Pham and Tricot 2014). It needs positive values and a heavy tail.</summary>
    AdaptivePareto,

    /// <summary>Block maxima that follow a Gumbel AR(1) process (Toulemonde 2008).</summary>
    GumbelAr,

    /// <summary>The same with a generalized extreme value law.</summary>
    GevAr,
}

/// <summary>How the volatility of losses is followed.</summary>
public enum Volatility
{
    /// <summary>It learns how fast, and how unequally, volatility answers to losses and to gains.</summary>
    Fitted,

    /// <summary>A fixed blend of a fast and a slow mean of squares, the same for losses and gains.</summary>
    Fixed,
}

/// <summary>What a lasting shift does.</summary>
public enum OnShift
{
    /// <summary>Its episode closes, and it becomes the new normal.</summary>
    Adapt,

    /// <summary>Its episode stays open, and nothing is learnt, until values come back.</summary>
    Hold,
}

/// <summary>Which records a monitor gives. Notices and summaries always come.</summary>
[Flags]
public enum Emit
{
    /// <summary>Only notices and summaries.</summary>
    None = 0,

    /// <summary>An <see cref="Alert"/> when an episode opens, escalates or closes.</summary>
    Alerts = 1,

    /// <summary>An <see cref="EstimateRecord"/> when the fit changes.</summary>
    Estimates = 2,

    /// <summary>A <see cref="ReadingRecord"/> for every accepted reading or finished block.</summary>
    Readings = 4,

    /// <summary>An <see cref="ExceedanceRecord"/> for every reading beyond the model's threshold.</summary>
    Exceedances = 8,

    /// <summary>A <see cref="TopRecord"/> when the most extreme values so far change.</summary>
    Top = 16,

    /// <summary>An <see cref="EpisodeRecord"/> when an episode closes.</summary>
    Episodes = 32,
}
