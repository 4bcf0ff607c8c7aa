using System.Globalization;
using System.IO.Compression;
using System.Text;
using Parquet.Serialization;
using StreamEvt.Files;
using StreamEvt.Files.Cells;

namespace StreamEvt.Tests;

/// <summary>Series written in seeded random dialects and containers, whole and damaged.</summary>
public class DialectTests
{
    private static readonly string[] TimeForms =
    [
        "yyyy-MM-ddTHH:mm:ssZ",
        "yyyy-MM-dd HH:mm",
        "yyyy/MM/dd HH:mm:ss",
        "dd.MM.yyyy HH:mm",
        "dd/MM/yyyy HH:mm",
        "M/d/yyyy h:mm tt",
        "d MMM yyyy HH:mm",
        "MMMM d, yyyy HH:mm",
        "yyyyMMddHHmm",
        "yyyyMMddTHHmmssZ",
        "s",
        "ms",
    ];

    [Fact]
    public void A_series_in_any_dialect_reads_back() => Assert.All(Enumerable.Range(1, 400), seed =>
        {
            var (bytes, written) = Write(new(seed));
            Assert.Equal(
                written.Select(reading => (reading.Time, reading.Value)),
                Read(bytes).Select(reading => (reading.Time, reading.Value))
            );
        });

    [Fact]
    public async Task Damaged_bytes_give_readings_or_a_message_and_never_a_crash()
    {
        var random = new SeededRandom(1);
        var parquet = await ParquetAsync();
        var refused = 0;
        void ReadDamagedFiles()
        {
            for (var round = 0; round < 1500; round++)
            {
                var whole = (round % 10) switch
                {
                    0 => parquet,
                    1 => Workbook(),
                    2 => "{\"time\":\"2024-01-01\",\"value\":1}\n{\"value\":2}\n"u8.ToArray(),
                    _ => Write(random).Bytes,
                };
                var damaged = Damage(whole, random);
                var error = Record.Exception(() => Read(damaged));
                Assert.True(error is null or InputException, $"{error}");
                var librarysWords = error?.InnerException is { } inner and not FormatException ? inner.Message : null;
                Assert.False(
                    librarysWords is { Length: > 20 } && $"{error?.Message}".Contains(librarysWords.TrimEnd('.')),
                    error?.Message
                );
                refused += error is null ? 0 : 1;
            }
        }

        await Task.Run(ReadDamagedFiles).WaitAsync(TimeSpan.FromMinutes(5));
        Assert.InRange(refused, 100, 1400);
    }

    [Fact]
    public async Task Parquet_and_workbooks_are_read_packed_or_not()
    {
        foreach (var bytes in new[] { await ParquetAsync(), Workbook() })
        {
            Assert.All([bytes, Gzip(bytes), Zip(("data", bytes))], packed =>
                Assert.Equal(
                    [(Start, 1.5), (Start.AddHours(12), double.NaN)],
                    Read(packed).Select(reading => (reading.Time ?? default, reading.Value))
                )
            );
        }
    }

    [Theory]
    [InlineData(1899, 12, 31)]
    [InlineData(1904, 1, 1)]
    [InlineData(1904, 12, 30)]
    public async Task A_date_near_a_spreadsheets_day_zero_is_a_date(int year, int month, int day)
    {
        var date = new DateTime(year, month, day, 0, 0, 0, DateTimeKind.Utc);
        Assert.Equal(date, Read(await ParquetAsync(date))[0].Time?.UtcDateTime);
    }

    [Fact]
    public void A_cells_format_tells_a_date_from_a_time_of_day()
    {
        const string NewYear1904At6 =
            "<row><c s=\"1\"><v>1462</v></c><c s=\"2\"><v>0.25</v></c><c><v>1.5</v></c></row>";
        var reading = Assert.Single(Read(Workbook(NewYear1904At6)));
        Assert.Equal(new DateTime(1904, 1, 1, 6, 0, 0), reading.Time?.UtcDateTime);
    }

    [Fact]
    public void Each_limit_is_refused_by_name()
    {
        void Refused(string words, byte[] bytes) =>
            Assert.Contains(words, Assert.Throws<InputException>(() => Read(bytes)).Message, StringComparison.Ordinal);
        Refused("longer than", Encoding.ASCII.GetBytes(new string('7', 5_000_000)));
        Refused("100,000 columns", Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat("1,", 200_000))));
        Refused("packed more than", Gzip(Gzip(Gzip(Gzip("1"u8.ToArray())))));
        Refused("unpacks to more", Zip(("zeros", new byte[400 << 20])));
        Refused("--sheet", Zip(("a.csv", "1"u8.ToArray()), ("b.csv", "2"u8.ToArray())));
        Refused("nested more than", Encoding.ASCII.GetBytes("{\"value\":1,\"a\":" + new string('[', 1000)));
    }

    [Fact]
    public void The_fast_number_reader_equals_the_plain_one()
    {
        foreach (var (i, value) in Normal(20_000).Index())
        {
            var text = (value * Math.Pow(10, i % 12)).ToString($"F{i % 17}", CultureInfo.InvariantCulture);
            Assert.True(Numbers.TryParse(text, '.', out var fast), text);
            Assert.True(Numbers.TryParsePlain(text, '.', out var plain), text);
            Assert.True(fast == plain, text);
        }
    }

    /// <summary>A copy with a few bytes changed, and sometimes with its end cut off.</summary>
    private static byte[] Damage(byte[] whole, SeededRandom random)
    {
        byte[] bytes = [.. whole];
        var telling = "\",;\n-.9 \0{"u8;
        for (var changes = 1 + random.Below(12); changes > 0; changes--)
        {
            var place = random.Below(bytes.Length);
            bytes[place] = random.Below(2) == 0 ? (byte)random.Below(256) : telling[random.Below(telling.Length)];
        }

        return random.Below(4) == 0 ? bytes[..random.Below(bytes.Length)] : bytes;
    }

    private static List<Reading> Read(byte[] bytes)
    {
        using var file = ReadingFile.Open(new MemoryStream(bytes), "sample");
        return [.. file.ReadAll()];
    }

    private static (byte[] Bytes, Reading[] Written) Write(SeededRandom random)
    {
        T Pick<T>(params T[] choices) => choices[random.Below(choices.Length)];
        var separator = Pick(",", ";", "\t", "|");
        var form = Pick(TimeForms);
        var missing = Pick("", "NA", "NaN", "-9999", "null");
        var quotesAll = random.Below(4) == 0;
        var numbers = Pick(
            NumberFormatInfo.InvariantInfo,
            new NumberFormatInfo { NumberDecimalSeparator = ",", NumberGroupSeparator = "." }
        );
        var style = Pick("F2", "N2", "E5");
        var currency = Pick("", "", "$", "€");
        string Cell(string text) =>
            quotesAll || text.Contains(separator, StringComparison.Ordinal) ? $"\"{text}\"" : text;
        string Row(params string[] cells) => string.Join(separator, cells.Select(Cell));
        string ValueText(double value) => double.IsNaN(value) ? missing : currency + value.ToString(style, numbers);
        double NextValue() => random.Below(10) == 0 ? double.NaN : Math.Round(1500 + 200 * random.Normal(), 2);

        Reading[] written =
        [
            .. Enumerable.Range(0, 60).Select(i => new Reading("", Start.AddMinutes(i * 611), NextValue())),
        ];
        var rows = written.Select(reading =>
            Row(TimeText(reading.Time ?? default, form), "Tromsø", ValueText(reading.Value))
        );
        string[] head = Pick<string[]>(
            [],
            [Row("time", "place", "value")],
            ["Café report, second draft", "", Row("DATE", "Place", "CH4")],
            ["# made by hand", "#" + string.Join(separator, "timestamp", "place", "level")],
            [Row("Time", "place", "x"), Row("UTC", "", "µg/m³")]
        );
        var text = string.Join(
            Pick("\n", "\r\n", "\r"),
            [.. head, .. Pick(rows, rows.Reverse()), .. Pick<string[]>([], [""], ["", ""])]
        );
        var encoding = Pick(
            new UTF8Encoding(false),
            Encoding.UTF8,
            Encoding.Unicode,
            Encoding.BigEndianUnicode,
            new UnicodeEncoding(false, false),
            CodePagesEncodingProvider.Instance.GetEncoding(1252) ?? Encoding.UTF8
        );
        byte[] bytes = [.. encoding.Preamble, .. encoding.GetBytes(text)];
        var packed = random.Below(6) switch
        {
            0 => Gzip(bytes),
            1 => Zip(("data.csv", bytes)),
            _ => bytes,
        };
        return (packed, written);
    }

    private static string TimeText(DateTimeOffset time, string form) =>
        form switch
        {
            "s" => $"{time.ToUnixTimeSeconds()}",
            "ms" => $"{time.ToUnixTimeMilliseconds()}",
            _ => time.UtcDateTime.ToString(form, CultureInfo.InvariantCulture),
        };

    private static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    private static byte[] Zip(params (string Name, byte[] Bytes)[] members)
    {
        using var packed = new MemoryStream();
        using (var archive = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach (var (name, bytes) in members)
            {
                var entry = archive.CreateEntry(name);
                entry.LastWriteTime = Start;
                using var stream = entry.Open();
                stream.Write(bytes);
            }
        }

        return packed.ToArray();
    }

    private static byte[] Workbook(string? rows = null)
    {
        const string Main = "xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"";
        const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        static string Words(string text) => $"<c t=\"inlineStr\"><is><t>{text}</t></is></c>";
        rows ??=
            $"<row>{Words("date")}{Words("x")}</row>"
            + "<row><c><v>45292</v></c><c><v>1.5</v></c></row><row><c><v>45292.5</v></c></row>";
        (string Name, string Xml)[] parts =
        [
            (
                "xl/styles.xml",
                $"<styleSheet {Main}><cellXfs><xf numFmtId=\"0\"/><xf numFmtId=\"14\"/><xf numFmtId=\"20\"/></cellXfs></styleSheet>"
            ),
            (
                "xl/workbook.xml",
                $"<workbook {Main} xmlns:r=\"{Relations}\"><sheets>"
                    + "<sheet name=\"data\" sheetId=\"1\" r:id=\"a\"/></sheets></workbook>"
            ),
            (
                "xl/_rels/workbook.xml.rels",
                "<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">"
                    + $"<Relationship Id=\"a\" Type=\"{Relations}/worksheet\" Target=\"sheet.xml\"/>"
                    + $"<Relationship Id=\"b\" Type=\"{Relations}/styles\" Target=\"styles.xml\"/></Relationships>"
            ),
            ("xl/sheet.xml", $"<worksheet {Main}><sheetData>{rows}</sheetData></worksheet>"),
        ];
        return Zip([.. parts.Select(part => (part.Name, Encoding.UTF8.GetBytes(part.Xml)))]);
    }

    private static async Task<byte[]> ParquetAsync(DateTime? first = null)
    {
        using var bytes = new MemoryStream();
        await ParquetSerializer.SerializeAsync<ParquetRow>(
            [new() { Time = first ?? Start.UtcDateTime, Value = 1.5 }, new() { Time = Start.AddHours(12).UtcDateTime }],
            bytes
        );
        return bytes.ToArray();
    }

    private sealed class ParquetRow
    {
        public DateTime Time { get; set; }

        public string Place { get; set; } = "roof";

        public double? Value { get; set; }
    }
}
