using System.Reflection;
using System.Text.Json;
using System.Xml;

/// <summary>Runs a script of reader calls. tests/oracle/replay.js does the same on this library.</summary>
static class Replay
{
    public static List<object[]> Run(JsonElement script)
    {
        var readers = new Stack<XmlReader>();
        readers.Push(XmlReader.Create(new StringReader(script.GetProperty("xml").GetString()), Settings(script.GetProperty("settings"))));
        var steps = new List<object[]>();
        foreach (var call in script.GetProperty("calls").EnumerateArray())
        {
            var name = call[0].GetString();
            object result;
            using var watchdog = new Timer(_ => Environment.FailFast($"Call {steps.Count} does not return: {script}"), null, 3000, Timeout.Infinite);
            try { result = Call(readers, name, call.EnumerateArray().Skip(1).Select(Argument).ToArray()); }
            catch (Exception error) { result = new { error = ErrorClass(error) }; }
            // Asking for the value would end a chunked read.
            steps.Add([result, State(readers.Peek(), !script.GetProperty("isChunked").GetBoolean())]);
        }
        return steps;
    }

    public static object[] State(XmlReader r, bool withValue)
    {
        var lines = (IXmlLineInfo)r;
        return [(int)r.NodeType, r.Name, r.LocalName, r.Prefix, r.NamespaceURI, withValue ? r.Value : null, r.HasValue, r.Depth,
            r.IsEmptyElement, r.IsDefault, r.AttributeCount, r.HasAttributes, r.EOF, (int)r.ReadState, r.XmlLang, (int)r.XmlSpace,
            r.QuoteChar.ToString(), lines.LineNumber, lines.LinePosition];
    }

    static XmlReaderSettings Settings(JsonElement given)
    {
        bool Has(string name) => given.TryGetProperty(name, out _);
        return new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Parse,
            IgnoreWhitespace = Has("ignoreWhitespace"),
            IgnoreComments = Has("ignoreComments"),
            IgnoreProcessingInstructions = Has("ignoreProcessingInstructions"),
            ConformanceLevel = Has("conformanceLevel") ? Enum.Parse<ConformanceLevel>(given.GetProperty("conformanceLevel").GetString(), true) : ConformanceLevel.Document,
            LineNumberOffset = Has("lineNumberOffset") ? given.GetProperty("lineNumberOffset").GetInt32() : 0,
            LinePositionOffset = Has("linePositionOffset") ? given.GetProperty("linePositionOffset").GetInt32() : 0,
        };
    }

    static object Argument(JsonElement value) => value.ValueKind == JsonValueKind.Number ? value.GetInt32() : value.GetString();

    static object Call(Stack<XmlReader> readers, string name, object[] args)
    {
        var reader = readers.Peek();
        switch (name)
        {
            case "value": return reader.Value;
            case "readSubtree": readers.Push(reader.ReadSubtree()); return null;
            case "close": (readers.Count > 1 ? readers.Pop() : reader).Close(); return null;
            case "hasLineInfo": return ((IXmlLineInfo)reader).HasLineInfo();
            case "lookupPrefix": return ((IXmlNamespaceResolver)reader).LookupPrefix((string)args[0]);
            case "getNamespacesInScope":
                return ((IXmlNamespaceResolver)reader).GetNamespacesInScope((XmlNamespaceScope)args[0])
                    .Select(pair => $"{pair.Key}={pair.Value}").Order(StringComparer.Ordinal).ToArray();
            case "readValueChunk":
                var chars = new char[(int)args[0]];
                return new string(chars, 0, reader.ReadValueChunk(chars, 0, chars.Length));
            case "readContentAs": return Values.ReadContent(reader, (string)args[0]);
            case "readElementContentAs": return Values.ReadElementContent(reader, (string)args[0]);
        }
        if (!name.EndsWith("Base64") && !name.EndsWith("BinHex")) return Values.Format(Invoke(reader, name, args));
        var buffer = new byte[(int)args[0]];
        return Convert.ToHexString(buffer, (int)args[1], (int)Invoke(reader, name, [buffer, args[1], args[2]]));
    }

    static object Invoke(XmlReader reader, string name, object[] args) =>
        typeof(XmlReader).GetMethod(char.ToUpper(name[0]) + name[1..], args.Select(arg => arg?.GetType() ?? typeof(string)).ToArray())
            .Invoke(reader, BindingFlags.DoNotWrapExceptions, null, args, null);

    static string ErrorClass(Exception error) => error switch
    {
        FormatException or OverflowException or System.Xml.Schema.XmlSchemaException => "XmlFormatError",
        XmlException when error.InnerException != null || error.Message.Contains("not a valid B") => "XmlFormatError",
        XmlException => "XmlError",
        InvalidOperationException => "InvalidOperationError",
        ArgumentOutOfRangeException => "RangeError",
        ArgumentException => "TypeError",
        _ => error.GetType().Name,
    };
}
