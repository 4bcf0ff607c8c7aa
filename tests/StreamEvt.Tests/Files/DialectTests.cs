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
        var (random, parquet, refused) = (new SeededRandom(1), await ParquetAsync(), 0);
        await Task.Run(() =>
            {
                for (var round = 0; round < 1500; round++)
                {
                    byte[] bytes =
                    [
                        .. (round % 10) switch
                        {
                            0 => parquet,
                            1 => Workbook(),
                            2 => "{\"time\":\"2024-01-01\",\"value\":1}\n{\"value\":2}\n"u8.ToArray(),
                            _ => Write(random).Bytes,
                        },
                    ];
                    for (var changes = 1 + random.Below(12); changes > 0; changes--)
                    {
                        bytes[random.Below(bytes.Length)] =
                            random.Below(2) == 0 ? (byte)random.Below(256) : "\",;\n-.9 \0{"u8[random.Below(10)];
                    }

                    var error = Record.Exception(() =>
                        Read(bytes[..(random.Below(4) == 0 ? random.Below(bytes.Length) : bytes.Length)])
                    );
                    Assert.True(error is null or InputException, $"{error}");
                    refused += error is null ? 0 : 1;
                }
            })
            .WaitAsync(TimeSpan.FromMinutes(5));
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
    public void The_fast_number_reader_equals_the_plain_one() =>
        Assert.All(
            Normal(20_000)
                .Select(
                    (value, i) => (value * Math.Pow(10, i % 12)).ToString($"F{i % 17}", CultureInfo.InvariantCulture)
                ),
            text =>
                Assert.True(
                    Numbers.TryParse(text, '.', out var fast)
                        && Numbers.TryParsePlain(text, '.', out var plain)
                        && fast == plain,
                    text
                )
        );

    private static List<Reading> Read(byte[] bytes)
    {
        using var file = ReadingFile.Open(new MemoryStream(bytes), "sample");
        return [.. file.ReadAll()];
    }

    private static (byte[] Bytes, Reading[] Written) Write(SeededRandom random)
    {
        T Pick<T>(params T[] choices) => choices[random.Below(choices.Length)];
        var (separator, form, missing, quotesAll) = (
            Pick(",", ";", "\t", "|"),
            Pick(TimeForms),
            Pick("", "NA", "NaN", "-9999", "null"),
            random.Below(4) == 0
        );
        var numbers = Pick(
            NumberFormatInfo.InvariantInfo,
            new NumberFormatInfo { NumberDecimalSeparator = ",", NumberGroupSeparator = "." }
        );
        var (style, currency) = (Pick("F2", "N2", "E5"), Pick("", "", "$", "€"));
        string Row(params string[] cells) =>
            string.Join(
                separator,
                cells.Select(cell =>
                    quotesAll || cell.Contains(separator, StringComparison.Ordinal) ? $"\"{cell}\"" : cell
                )
            );

        Reading[] written =
        [
            .. Enumerable
                .Range(0, 60)
                .Select(i => new Reading(
                    "",
                    Start.AddMinutes(i * 611),
                    random.Below(10) == 0 ? double.NaN : Math.Round(1500 + 200 * random.Normal(), 2)
                )),
        ];
        var rows = written.Select(reading =>
            Row(
                form is "s" or "ms"
                    ? $"{reading.Time?.ToUnixTimeMilliseconds() / (form == "s" ? 1000 : 1)}"
                    : reading.Time?.UtcDateTime.ToString(form, CultureInfo.InvariantCulture) ?? "",
                "Tromsø",
                double.IsNaN(reading.Value) ? missing : currency + reading.Value.ToString(style, numbers)
            )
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
        return (
            random.Below(6) switch
            {
                0 => Gzip(bytes),
                1 => Zip(("data.csv", bytes)),
                _ => bytes,
            },
            written
        );
    }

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

    private static byte[] Workbook()
    {
        const string Main = "xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"",
            Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        static string Words(string text) => $"<c t=\"inlineStr\"><is><t>{text}</t></is></c>";
        (string Name, string Xml)[] parts =
        [
            (
                "xl/workbook.xml",
                $"<workbook {Main} xmlns:r=\"{Relations}\"><sheets><sheet name=\"data\" sheetId=\"1\" r:id=\"a\"/></sheets></workbook>"
            ),
            (
                "xl/_rels/workbook.xml.rels",
                $"<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\"><Relationship Id=\"a\" Type=\"{Relations}/worksheet\" Target=\"sheet.xml\"/></Relationships>"
            ),
            (
                "xl/sheet.xml",
                $"<worksheet {Main}><sheetData><row>{Words("date")}{Words("x")}</row><row><c><v>45292</v></c><c><v>1.5</v></c></row><row><c><v>45292.5</v></c></row></sheetData></worksheet>"
            ),
        ];
        return Zip([.. parts.Select(part => (part.Name, Encoding.UTF8.GetBytes(part.Xml)))]);
    }

    private static async Task<byte[]> ParquetAsync()
    {
        using var bytes = new MemoryStream();
        await ParquetSerializer.SerializeAsync<ParquetRow>(
            [new() { Time = Start.UtcDateTime, Value = 1.5 }, new() { Time = Start.AddHours(12).UtcDateTime }],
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
