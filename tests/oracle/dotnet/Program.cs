// System.Xml as an oracle and a benchmark peer.
//   replay       reads a script per line from standard input, and prints each call's result and the state after it
//   nodes FILE   prints the node sequence of a file
//   validate     reads the paths of schemas and a document per line, and prints what the validating reader gives
//   patterns     reads a pattern and some values per line, and prints which of them it takes
//   bench FILE [SCHEMA]   times the reading of a file, or its validation, as tests/bench/worker.js does
//   tree FILE    the same for an XmlNodeReader over the loaded file
//   hex, base64, int or boolean FILE   the same for a loop of the ReadElementContentAs method of that type
//   orders FILE  the same for turning the benchmark's orders into objects with XmlSerializer
//   write        reads a script for XmlWriter per line, and prints its states and its output
//   serialize FILE  the same for writing those objects
//   copy FILE    times WriteNode of a file
//   rows FILE    times the writing of the benchmark's rows
using System.Diagnostics;
using System.Text;
using System.Text.Json;
using System.Xml;

using var output = new StreamWriter(Console.OpenStandardOutput(), new UTF8Encoding(false));
var settings = new XmlReaderSettings { DtdProcessing = DtdProcessing.Parse, XmlResolver = null };

switch (args[0])
{
    case "replay":
        using (var input = new StreamReader(Console.OpenStandardInput(), Encoding.UTF8))
            while (input.ReadLine() is string line)
                output.WriteLine(JsonSerializer.Serialize(Replay.Run(JsonDocument.Parse(line).RootElement)));
        break;
    case "validate":
        while (Console.ReadLine() is string paths)
            output.WriteLine(JsonSerializer.Serialize(Validation.Describe(JsonSerializer.Deserialize<string[]>(paths))));
        break;
    case "patterns":
        while (Console.ReadLine() is string question)
            output.WriteLine(JsonSerializer.Serialize(Validation.Matches(JsonSerializer.Deserialize<string[]>(question))));
        break;
    case "nodes":
        using (var reader = XmlReader.Create(File.OpenRead(args[1]), settings))
            while (reader.Read())
                do output.WriteLine(JsonSerializer.Serialize(Replay.State(reader, true)));
                while (reader.MoveToNextAttribute());
        break;
    case "bench":
        var bytes = File.ReadAllBytes(args[1]);
        var validating = args.Length > 2 ? Validation.SettingsFor([args[2]]) : null;
        Time(() => validating == null ? ReadAll(XmlReader.Create(new MemoryStream(bytes), settings)) : Validate(bytes, validating));
        break;
    case "tree":
        var document = new XmlDocument { PreserveWhitespace = true, XmlResolver = null };
        document.Load(args[1]);
        Time(() => ReadAll(new XmlNodeReader(document)));
        break;
    case "hex" or "base64" or "int" or "boolean":
        var content = File.ReadAllText(args[1]);
        Time(() => ReadContent(XmlReader.Create(new StringReader(content), settings), args[0]));
        break;
    case "write":
        using (var input = new StreamReader(Console.OpenStandardInput(), Encoding.UTF8))
            while (input.ReadLine() is string line)
                output.WriteLine(JsonSerializer.Serialize(Writing.Run(JsonDocument.Parse(line).RootElement)));
        break;
    case "serialize":
        var all = Orders.Read(File.ReadAllText(args[1]));
        Time(() => all.Write());
        break;
    case "copy":
        var original = File.ReadAllText(args[1]);
        Time(() =>
        {
            using var writer = XmlWriter.Create(Stream.Null);
            writer.WriteNode(XmlReader.Create(new StringReader(original), settings), false);
            return 1;
        });
        break;
    case "rows":
        var rows = JsonSerializer.Deserialize<string[][]>(File.ReadAllText(args[1]));
        Time(() => Writing.Rows(rows));
        break;
    case "orders":
        var text = File.ReadAllText(args[1]);
        Time(() => Orders.Read(text).Items.Count);
        break;
}

void Time(Func<long> action)
{
    while (Console.ReadLine() is string milliseconds)
    {
        var times = new List<double>();
        long work = 0;
        for (var total = Stopwatch.StartNew(); times.Count == 0 || total.ElapsedMilliseconds < int.Parse(milliseconds);)
        {
            var watch = Stopwatch.StartNew();
            work = action();
            times.Add(watch.Elapsed.TotalMilliseconds);
        }
        times.Sort();
        var peak = Process.GetCurrentProcess().PeakWorkingSet64;
        Console.WriteLine(JsonSerializer.Serialize(new { ms = times[times.Count / 2], peak, work }));
    }
}

long Validate(byte[] bytes, XmlReaderSettings validating)
{
    long errors = 0;
    var counting = validating.Clone();
    counting.ValidationEventHandler += (_, _) => errors++;
    using var reader = XmlReader.Create(new MemoryStream(bytes), counting);
    while (reader.Read()) { }
    return errors;
}

long ReadContent(XmlReader reader, string type)
{
    long sum = 0;
    var buffer = new byte[4096];
    reader.ReadToFollowing(type is "int" or "boolean" ? "v" : "data");
    if (type == "int") while (reader.MoveToContent() == XmlNodeType.Element) sum += reader.ReadElementContentAsInt();
    else if (type == "boolean") while (reader.MoveToContent() == XmlNodeType.Element) sum += reader.ReadElementContentAsBoolean() ? 1 : 0;
    else while (reader.MoveToContent() == XmlNodeType.Element)
    {
        if (type == "hex") while (reader.ReadElementContentAsBinHex(buffer, 0, buffer.Length) is > 0 and var count) sum += count;
        else while (reader.ReadElementContentAsBase64(buffer, 0, buffer.Length) is > 0 and var count) sum += count;
    }
    return sum;
}

long ReadAll(XmlReader reader)
{
    long length = 0;
    while (reader.Read())
    {
        var type = reader.NodeType;
        if (type == XmlNodeType.Element)
        {
            length += reader.Name.Length;
            while (reader.MoveToNextAttribute()) length += reader.Value.Length;
        }
        else if (type is XmlNodeType.Text or XmlNodeType.CDATA or XmlNodeType.Whitespace or XmlNodeType.SignificantWhitespace)
            length += reader.Value.Length;
    }
    return length;
}
