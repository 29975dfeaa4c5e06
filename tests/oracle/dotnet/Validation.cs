using System.Xml;
using System.Xml.Schema;

/// <summary>The validating reader, for tests/oracle/schema.js and the schema benchmark.</summary>
static class Validation
{
    /// <summary>Reads local files alone.</summary>
    public static XmlReaderSettings SettingsFor(IEnumerable<string> schemas)
    {
        var set = new XmlSchemaSet { XmlResolver = XmlResolver.FileSystemResolver };
        var reading = new XmlReaderSettings { DtdProcessing = DtdProcessing.Parse, XmlResolver = null };
        foreach (var path in schemas)
            using (var reader = XmlReader.Create(File.OpenRead(path), reading, new Uri(path).AbsoluteUri))
                set.Add(null, reader);
        set.Compile();
        return new XmlReaderSettings { ValidationType = ValidationType.Schema, Schemas = set, DtdProcessing = DtdProcessing.Parse, XmlResolver = null };
    }

    /// <summary>The nodes and the typed values of a document, or null when .NET refuses it or its schemas.</summary>
    public static object Describe(string[] paths)
    {
        try
        {
            var settings = SettingsFor(paths[..^1]);
            return new { nodes = Nodes(paths[^1], settings), values = TypedValues(paths[^1], settings) };
        }
        catch (Exception)
        {
            return null;
        }
    }

    /// <summary>Whether the first string, as a pattern facet, takes each of the others. Null when .NET refuses it.</summary>
    public static bool[] Matches(string[] strings)
    {
        var text = new XmlQualifiedName("string", XmlSchema.Namespace);
        var restriction = new XmlSchemaSimpleTypeRestriction { BaseTypeName = text, Facets = { new XmlSchemaPatternFacet { Value = strings[0] } } };
        var type = new XmlSchemaSimpleType { Name = "T", Content = restriction };
        static bool Succeeds(Action action)
        {
            try { action(); return true; }
            catch (XmlSchemaException) { return false; }
        }
        var set = new XmlSchemaSet();
        if (!Succeeds(() => { set.Add(new XmlSchema { Items = { type } }); set.Compile(); })) return null;
        return strings[1..].Select(value => Succeeds(() => type.Datatype.ParseValue(value, null, null))).ToArray();
    }

    static List<object[]> Nodes(string path, XmlReaderSettings settings)
    {
        var nodes = new List<object[]>();
        using var reader = XmlReader.Create(File.OpenRead(path), settings);
        while (reader.Read())
            do
            {
                var info = reader.NodeType is XmlNodeType.Element or XmlNodeType.EndElement or XmlNodeType.Attribute ? reader.SchemaInfo : null;
                var type = info?.SchemaType?.QualifiedName;
                nodes.Add([
                    (int)reader.NodeType, reader.LocalName, reader.NamespaceURI, reader.Value, reader.IsEmptyElement, reader.IsDefault,
                    info?.Validity.ToString().ToLower(), type?.IsEmpty == false ? Values.Format(type) : null, info?.IsNil, info?.IsDefault,
                ]);
            }
            while (reader.NodeType is XmlNodeType.Element or XmlNodeType.Attribute && reader.MoveToNextAttribute());
        return nodes;
    }

    /// <summary>Of each attribute and each element with simple content: its name, and its value or why it has none.</summary>
    static List<object[]> TypedValues(string path, XmlReaderSettings settings)
    {
        var values = new List<object[]>();
        using var reader = XmlReader.Create(File.OpenRead(path), settings);
        void Add(Func<object> read)
        {
            var place = (IXmlLineInfo)reader;
            var name = reader.NodeType == XmlNodeType.Element ? $"<{reader.LocalName}:{place.LineNumber}:{place.LinePosition}" : reader.LocalName;
            var value = read();
            values.Add([name, value?.GetType().Name, Values.Format(value)]);
        }
        while (!reader.EOF)
        {
            if (reader.NodeType != XmlNodeType.Element) { reader.Read(); continue; }
            while (reader.MoveToNextAttribute()) Add(reader.ReadContentAsObject);
            reader.MoveToElement();
            if (reader.SchemaInfo.SchemaType?.Datatype != null) Add(reader.ReadElementContentAsObject);
            else reader.Read();
        }
        return values;
    }
}
