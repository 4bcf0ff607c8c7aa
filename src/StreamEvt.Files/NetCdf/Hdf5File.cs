using PureHDF;

namespace StreamEvt.Files.NetCdf;

/// <summary>Reads the variables of NetCDF 4, which is HDF5. Groups within the file are passed over.</summary>
internal static class Hdf5File
{
    private const string BareDimension = "This is a netCDF dimension but not a netCDF variable";

    private static readonly string[] UsedAttributes =
    [
        .. "units calendar standard_name _FillValue missing_value scale_factor add_offset _Unsigned".Split(' '),
        .. "NAME _Netcdf4Dimid _Netcdf4Coordinates".Split(' '),
    ];

    private interface IValues
    {
        T[] Read<T>();
    }

    public static Variable[] Read(IH5Group file)
    {
        Variable[] variables =
        [
            .. file.Children()
                .OfType<IH5Dataset>()
                .Where(dataset => dataset.Space.Rank > 0 && IsReadable(dataset.Type))
                .Select(ToVariable)
                .Where(variable => variable.Text("NAME")?.StartsWith(BareDimension, StringComparison.Ordinal) != true),
        ];

        // Old writers do not number the axes, which are then told by their lengths.
        var areNumbered = variables.All(variable => AxisIds(variable).Length == variable.Dimensions.Length);
        return areNumbered ? Array.ConvertAll(variables, WithAxisIds) : variables;
    }

    private static double[] AxisIds(Variable variable) =>
        variable.Numbers("_Netcdf4Coordinates") is [_, ..] ids ? ids : variable.Numbers("_Netcdf4Dimid");

    private static Variable WithAxisIds(Variable variable) =>
        variable with
        {
            Dimensions = [.. variable.Dimensions.Zip(AxisIds(variable), (axis, id) => axis with { Id = (long)id })],
        };

    private static bool IsReadable(IH5DataType type) =>
        type.Class
            is H5DataTypeClass.FixedPoint
                or H5DataTypeClass.FloatingPoint
                or H5DataTypeClass.String
                or H5DataTypeClass.VariableLength;

    private static Variable ToVariable(IH5Dataset dataset)
    {
        var attributes = dataset
            .Attributes()
            .Where(attribute => UsedAttributes.Contains(attribute.Name) && IsReadable(attribute.Type))
            .Where(attribute => attribute.Space.Type != H5DataspaceType.Null)
            .ToDictionary(
                attribute => attribute.Name,
                attribute => Read(attribute.Type, new AttributeValues(attribute))
            );
        var axes = Array.ConvertAll(dataset.Space.Dimensions, length => new Dimension((long)length, (long)length));
        var isLetters = dataset.Type is { Class: H5DataTypeClass.String, Size: 1 };
        return new(dataset.Name, axes, attributes, isLetters, () =>
            isLetters ? dataset.Read<byte[]>() : Read(dataset.Type, new DatasetValues(dataset))
        );
    }

    private static Array Read(IH5DataType type, IValues values) =>
        (type.Class, type.Size) switch
        {
            (H5DataTypeClass.FloatingPoint, 4) => values.Read<float>(),
            (H5DataTypeClass.FloatingPoint, _) => values.Read<double>(),
            (H5DataTypeClass.FixedPoint, 1) => type.FixedPoint.IsSigned ? values.Read<sbyte>() : values.Read<byte>(),
            (H5DataTypeClass.FixedPoint, 2) => type.FixedPoint.IsSigned ? values.Read<short>() : values.Read<ushort>(),
            (H5DataTypeClass.FixedPoint, 4) => type.FixedPoint.IsSigned ? values.Read<int>() : values.Read<uint>(),
            (H5DataTypeClass.FixedPoint, _) => type.FixedPoint.IsSigned ? values.Read<long>() : values.Read<ulong>(),
            _ => values.Read<string>(),
        };

    private sealed class AttributeValues(IH5Attribute attribute) : IValues
    {
        public T[] Read<T>() => attribute.Read<T[]>();
    }

    private sealed class DatasetValues(IH5Dataset dataset) : IValues
    {
        public T[] Read<T>() => dataset.Read<T[]>();
    }
}
