// System.Xml as an oracle and a benchmark peer.
//   replay       reads a script per line from standard input, and prints each call's result and the state after it
//   nodes FILE   prints the node sequence of a file
//   bench FILE   times the reading of a file, as tests/bench/worker.js does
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
    case "nodes":
        using (var reader = XmlReader.Create(File.OpenRead(args[1]), settings))
            while (reader.Read())
                do output.WriteLine(JsonSerializer.Serialize(Replay.State(reader, true)));
                while (reader.MoveToNextAttribute());
        break;
    case "bench":
        var bytes = File.ReadAllBytes(args[1]);
        while (Console.ReadLine() is string milliseconds)
        {
            var times = new List<double>();
            long work = 0;
            for (var total = Stopwatch.StartNew(); times.Count == 0 || total.ElapsedMilliseconds < int.Parse(milliseconds);)
            {
                var watch = Stopwatch.StartNew();
                work = ReadAll(bytes);
                times.Add(watch.Elapsed.TotalMilliseconds);
            }
            times.Sort();
            var peak = Process.GetCurrentProcess().PeakWorkingSet64;
            Console.WriteLine(JsonSerializer.Serialize(new { ms = times[times.Count / 2], peak, work }));
        }
        break;
}

long ReadAll(byte[] bytes)
{
    long length = 0;
    using var reader = XmlReader.Create(new MemoryStream(bytes), settings);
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
