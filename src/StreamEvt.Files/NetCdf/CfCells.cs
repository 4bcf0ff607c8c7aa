using System.Globalization;
using System.Text;
using StreamEvt.Files.Rows;

namespace StreamEvt.Files.NetCdf;

/// <summary>A variable's values as text: unpacked, with fill values as NaN, and with times as dates.</summary>
internal sealed class CfCells(Variable variable, CfTime? time = null)
{
    private readonly double[] fills = [.. variable.Numbers("_FillValue"), .. variable.Numbers("missing_value")];
    private readonly double scale = variable.Numbers("scale_factor").Select(AsWritten).FirstOrDefault(1);
    private readonly double offset = variable.Numbers("add_offset").Select(AsWritten).FirstOrDefault(0);
    private readonly bool isUnsigned = variable.Text("_Unsigned") == "true";
    private Array? values;

    /// <summary>The axes, without that along the letters of a text.</summary>
    public Dimension[] Axes { get; } =
        variable is { IsLetters: true, Dimensions: [_, _, ..] all } ? all[..^1] : variable.Dimensions;

    public bool IsText => variable.IsLetters || (values ??= variable.Load()) is string[];

    public string At(long index)
    {
        values ??= variable.Load();
        if (variable.IsLetters)
        {
            var length = Axes.Length < variable.Dimensions.Length ? (int)variable.Dimensions[^1].Length : 1;
            return Encoding.UTF8.GetString((byte[])values, (int)index * length, length).TrimEnd('\0');
        }

        return values.GetValue(index) switch
        {
            string text => text,
            IConvertible number => IsFill(number) ? "NaN" : Unpacked(isUnsigned ? WithoutSign(number) : number),
            _ => "",
        };
    }

    /// <summary>A factor of 0.01 that was kept in 32 bits is 0.01, and not 0.009999999776.</summary>
    private static double AsWritten(double number) =>
        (float)number == number ? double.Parse(TypedCell.ToText((float)number), CultureInfo.InvariantCulture) : number;

    private static IConvertible WithoutSign(IConvertible number) =>
        number switch
        {
            sbyte small => (byte)small,
            short medium => (ushort)medium,
            int large => (uint)large,
            _ => number,
        };

    /// <summary>What the library leaves where nothing was written.</summary>
    private static bool IsDefaultFill(IConvertible number) =>
        number
            is (short)-32767
                or ushort.MaxValue
                or -2147483647
                or uint.MaxValue
                or 9.96921e36f
                or 9.969209968386869e36;

    private bool IsFill(IConvertible number)
    {
        var value = number.ToDouble(null);
        var isDeclared = Array.Exists(fills, fill => fill == value || (number is float && (float)fill == value));
        return isDeclared || (!variable.Attributes.ContainsKey("_FillValue") && IsDefaultFill(number));
    }

    private string Unpacked(IConvertible number)
    {
        var value = number.ToDouble(null) * scale + offset;
        if (time is not null)
        {
            return time.ToText(value);
        }

        var isPacked = scale != 1 || offset != 0;
        return isPacked ? value.ToString("G12", CultureInfo.InvariantCulture) : TypedCell.ToText(number);
    }
}
