using StreamEvt.Files.Cells;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files.Layout;

/// <summary>Finds the order of a table's rows, from how time moves within each series of its sample.</summary>
internal static class RowOrderFinder
{
    public static RowOrder Find(Header header, TimeColumns time, int keyColumn)
    {
        var steps = CountSteps(header, time, keyColumn);
        return steps switch
        {
            { NearlyAllFall: true } => RowOrder.NewestFirst,
            { ManyFall: true } => RowOrder.Unordered,
            _ => RowOrder.OldestFirst,
        };
    }

    private static Steps CountSteps(Header header, TimeColumns time, int keyColumn)
    {
        using var rows = new SampleRows(header.Data, "");
        var reader = new TimeReader(time, TimeZoneInfo.Utc);
        var latest = new Dictionary<string, long>();
        var rises = 0;
        var falls = 0;
        while (rows.Next())
        {
            if (!reader.TryRead(rows, out var ticks))
            {
                continue;
            }

            var key = rows[keyColumn].ToString();
            if (latest.TryGetValue(key, out var before))
            {
                rises += ticks > before ? 1 : 0;
                falls += ticks < before ? 1 : 0;
            }

            latest[key] = ticks;
        }

        return new(rises, falls);
    }

    private readonly record struct Steps(int Rises, int Falls)
    {
        public bool NearlyAllFall => Falls > 4 * Rises;

        /// <summary>A few late rows are no reason to hold a whole file in memory.</summary>
        public bool ManyFall => Falls >= 10 && 3 * Falls > Rises;
    }
}
