using System.Xml;

namespace CoGNeRe.Planning.Input.Trees;

/// <summary>
/// Reads XML into a <see cref="Document"/>. An element becomes an object: each attribute is a field, and the child elements
/// named <c>point</c> are a list under the key <c>&lt;point&gt;</c>. Text between elements is passed over. A DTD is refused, so
/// no entity is expanded and nothing outside the file is read.
/// </summary>
internal static class XmlTree
{
    private static readonly XmlReaderSettings Settings = new() { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null };

    public static bool IsXml(ReadOnlySpan<byte> utf8) => utf8.TrimStart(" \t\r\n"u8) is [(byte)'<', ..];

    /// <summary>Gives an object whose only child is the file's root element.</summary>
    public static DocumentNode Read(string text, string fileName, InputLimits limits)
    {
        // XML allows nothing before its declaration, but a pasted file often starts with a blank line.
        string trimmed = text.TrimStart();
        int skippedLines = text.AsSpan(0, text.Length - trimmed.Length).Count('\n');
        var document = new Document(
            fileName, limits.Meter, position => ((position >> 32) + skippedLines, position & uint.MaxValue));
        try
        {
            using var reader = XmlReader.Create(new StringReader(trimmed.Replace('\u00a0', ' ')), Settings);
            AddChildren(reader, document, limits.MaxNestingDepth);
            return new(document, document.Close(ValueKind.Object, Position(1, 1), 0));
        }
        catch (XmlException fault) when (fault.LineNumber == 0 && trimmed.Contains("<!DOCTYPE", StringComparison.Ordinal))
        {
            int line = trimmed.AsSpan(0, trimmed.IndexOf("<!DOCTYPE", StringComparison.Ordinal)).Count('\n') + 1;
            throw document.Fault(Position(line, 1), "XML with a DTD (<!DOCTYPE …>) is not read. Remove it: a map needs none.");
        }
        catch (XmlException fault)
        {
            throw document.Fault(
                Position(Math.Max(1, fault.LineNumber), Math.Max(1, fault.LinePosition)),
                $"Not valid XML. {fault.Message[..Math.Min(fault.Message.Length, 200)]}");
        }
    }

    private static long Position(long line, long column) => (line << 32) | column;

    private static long PositionOf(XmlReader reader) =>
        reader is IXmlLineInfo place ? Position(place.LineNumber, place.LinePosition) : 0;

    private static int ReadElement(XmlReader reader, Document document, int maxDepth)
    {
        var (position, first, isEmpty) = (PositionOf(reader), document.PendingCount, reader.IsEmptyElement);
        if (reader.Depth >= maxDepth)
            throw document.Fault(position, $"The XML is nested deeper than {maxDepth} levels.");
        while (reader.MoveToNextAttribute())
            document.AddMember(document.Keys.Add(reader.Name), document.AddScalar(PositionOf(reader), reader.Value));
        if (!isEmpty)
            AddChildren(reader, document, maxDepth);
        return document.Close(ValueKind.Object, position, first);
    }

    private static void AddChildren(XmlReader reader, Document document, int maxDepth)
    {
        var children = new List<(string Name, int Value)>();
        while (reader.Read() && reader.NodeType != XmlNodeType.EndElement)
        {
            if (reader.NodeType == XmlNodeType.Element)
                children.Add((reader.LocalName, ReadElement(reader, document, maxDepth)));
        }
        foreach (var named in children.GroupBy(child => child.Name, child => child.Value))
        {
            int first = document.PendingCount;
            foreach (int child in named)
                document.AddMember(Document.NoKey, child);
            int list = document.Close(ValueKind.List, document.PositionOf(named.First()), first);
            document.AddMember(document.Keys.Add($"<{named.Key}>"), list);
        }
    }
}
