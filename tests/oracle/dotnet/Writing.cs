using System.Text;
using System.Text.Json;
using System.Xml;

/// <summary>Scripts of calls on XmlWriter, as tests/oracle/writer.js makes them, and the benchmark's calls.</summary>
static class Writing
{
    static readonly UTF8Encoding Utf8 = new(false);

    /// <summary>The state after each call up to the first that throws, and the output if none does.</summary>
    public static object Run(JsonElement script)
    {
        var given = script.GetProperty("settings");
        var bytes = new MemoryStream();
        var writer = XmlWriter.Create(bytes, new XmlWriterSettings
        {
            Encoding = Utf8,
            NewLineChars = "\n",
            NewLineHandling = NewLineHandling.Entitize,
            Indent = given.GetProperty("indent").GetBoolean(),
            OmitXmlDeclaration = given.GetProperty("omitXmlDeclaration").GetBoolean(),
            ConformanceLevel = Enum.Parse<ConformanceLevel>(given.GetProperty("conformanceLevel").GetString(), true),
        });
        var states = new List<object>();
        try
        {
            foreach (var call in script.GetProperty("calls").EnumerateArray())
            {
                Invoke(writer, call[0].GetString(), call.EnumerateArray().Skip(1).ToArray());
                states.Add(new object[] { (int)writer.WriteState, writer.XmlLang ?? "", (int)writer.XmlSpace, writer.LookupPrefix("urn:a") });
            }
            writer.Close();
            return new { states, xml = Utf8.GetString(bytes.ToArray()) };
        }
        catch (Exception)
        {
            return new { states, xml = (string)null };
        }
    }

    static object ArgumentOf(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Number => value.GetInt32(),
        JsonValueKind.True or JsonValueKind.False => value.GetBoolean(),
        JsonValueKind.Array => value.EnumerateArray().Select(item => item.GetByte()).ToArray(),
        _ => value.GetString(),
    };

    static void Invoke(XmlWriter writer, string name, JsonElement[] given)
    {
        var values = given.Select(ArgumentOf).ToArray();
        if (name == "writeCharEntity") values[0] = ((string)values[0])[0];
        var types = values.Select(value => value?.GetType() ?? typeof(string)).ToArray();
        typeof(XmlWriter).GetMethod("W" + name[1..], types).Invoke(writer, values);
    }

    public static long Rows(string[][] rows)
    {
        var bytes = new MemoryStream();
        using (var writer = XmlWriter.Create(bytes, new XmlWriterSettings { Encoding = Utf8 }))
        {
            writer.WriteStartElement("products");
            foreach (var row in rows)
            {
                writer.WriteStartElement("product");
                writer.WriteAttributeString("id", row[0]);
                writer.WriteElementString("title", row[1]);
                writer.WriteElementString("price", row[2]);
                writer.WriteElementString("description", row[3]);
                writer.WriteEndElement();
            }
            writer.WriteEndElement();
        }
        return bytes.Length;
    }
}
