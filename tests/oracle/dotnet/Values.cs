using System.Xml;
using System.Xml.Schema;

/// <summary>Typed reads by XML Schema type name, and their results in a form that JavaScript can match.</summary>
static class Values
{
    static readonly Dictionary<string, Type> Types = new()
    {
        ["string"] = typeof(string), ["boolean"] = typeof(bool), ["byte"] = typeof(sbyte), ["short"] = typeof(short),
        ["int"] = typeof(int), ["long"] = typeof(long), ["unsignedByte"] = typeof(byte), ["unsignedShort"] = typeof(ushort),
        ["unsignedInt"] = typeof(uint), ["unsignedLong"] = typeof(ulong), ["decimal"] = typeof(decimal),
        ["float"] = typeof(float), ["double"] = typeof(double), ["dateTime"] = typeof(DateTime),
        ["dateTimeOffset"] = typeof(DateTimeOffset), ["duration"] = typeof(TimeSpan), ["QName"] = typeof(XmlQualifiedName),
        ["base64Binary"] = typeof(byte[]), ["int[]"] = typeof(int[]), ["double[]"] = typeof(double[]),
        ["boolean[]"] = typeof(bool[]), ["string[]"] = typeof(string[]),
    };

    public static object ReadContent(XmlReader reader, string type) =>
        Types.TryGetValue(type, out var known) ? Format(reader.ReadContentAs(known, null)) : Parse(reader.ReadContentAsString(), type);

    public static object ReadElementContent(XmlReader reader, string type) => Format(reader.ReadElementContentAs(Types[type], null));

    /// <summary>For the schema types that have no .NET type of their own.</summary>
    static object Parse(string text, string type)
    {
        var datatype = XmlSchemaType.GetBuiltInSimpleType(new XmlQualifiedName(type, XmlSchema.Namespace)).Datatype;
        var value = datatype.ParseValue(text, new NameTable(), null);
        return type == "time" ? Milliseconds((DateTime)value) % 86_400_000 : Format(value);
    }

    static long Milliseconds(DateTime time) => (time.Ticks / 10_000) - (DateTime.UnixEpoch.Ticks / 10_000);

    public static object Format(object value) => value switch
    {
        null or string or bool => value,
        XmlNodeType type => ((int)type).ToString(),
        float single => Format((double)single),
        double number => double.IsNaN(number) ? "NaN" : BitConverter.DoubleToInt64Bits(number).ToString("X16"),
        decimal number => number.ToString("0.#############################"),
        DateTime time => Milliseconds(time),
        DateTimeOffset time => $"{Milliseconds(time.UtcDateTime)} {time.Offset.TotalMinutes}",
        TimeSpan span => span.Ticks / 10_000,
        XmlQualifiedName name => $"{{{name.Namespace}}}{name.Name}",
        Uri uri => uri.OriginalString,
        byte[] bytes => Convert.ToHexString(bytes),
        Array items => items.Cast<object>().Select(Format).ToArray(),
        _ => value.ToString(),
    };
}
