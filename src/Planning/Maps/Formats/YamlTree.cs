using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace CoGNeRe.Planning;

/// <summary>
/// Reads YAML into <see cref="DocumentNode"/>s from the parser's events, so that depth and aliases are limited before
/// they cost anything. An alias shares its anchor's node, and counts for all the values that it stands for.
/// </summary>
internal sealed partial class YamlTree
{
    /// <summary>Aliases may stand for this many values, and <see cref="AliasedPerWritten"/> more for each that is written out.</summary>
    private const long AliasAllowance = 1_000_000;
    private const long AliasedPerWritten = 10;

    /// <summary>A scalar counts as one more value for each of these many characters.</summary>
    private const int CharactersPerValue = 32;

    private readonly Parser parser;
    private readonly DocumentSource source;
    private readonly int maxDepth;
    private readonly Dictionary<AnchorName, (DocumentNode Node, long Size)> anchors = [];
    private long written;
    private long aliased;

    private YamlTree(string text, string fileName, InputLimits limits)
    {
        parser = new(new StringReader(text));
        source = new(fileName, position => (position >> 32, position & uint.MaxValue));
        maxDepth = limits.MaxNestingDepth;
    }

    public static DocumentNode Read(string text, string fileName, InputLimits limits)
    {
        if (text.Contains('\u00a0'))
            text = LayoutSpaces().Replace(text, spaces => spaces.Value.Replace('\u00a0', ' '));
        return new YamlTree(text, fileName, limits).ReadOnlyDocument();
    }

    /// <summary>The spaces that indent or separate, as opposed to those inside a name.</summary>
    [GeneratedRegex(@"(^|[\r\n:,-])[ \u00a0]+")]
    private static partial Regex LayoutSpaces();

    private static long PositionOf(Mark mark) => (mark.Line << 32) | mark.Column;

    private DocumentNode ReadOnlyDocument()
    {
        DocumentNode? root = null;
        for (var next = Next(); next is not StreamEnd; next = Next())
        {
            if (next is StreamStart or DocumentStart or DocumentEnd or Scalar { Value: "" })
                continue;
            root = root is null ? Read(next, 0) : throw Fault(next, "A second YAML document starts here. A map is one document.");
        }
        return root ?? throw new InputException($"{NearestNames.Quote(source.Name)} is empty, but a map was expected.");
    }

    private DocumentNode Read(ParsingEvent start, int depth)
    {
        if (start is AnchorAlias alias)
            return Resolve(alias);
        if (start is not Scalar && depth >= maxDepth)
            throw Fault(start, $"The YAML is nested deeper than {maxDepth} levels.");
        long sizeBefore = written++ + aliased;
        var node = start switch
        {
            Scalar scalar => ReadScalar(scalar),
            SequenceStart => ReadList(start, depth),
            MappingStart => ReadObject(start, depth),
            _ => throw Fault(start, "Not valid YAML: a value is missing."),
        };
        if (start is NodeEvent { Anchor: { IsEmpty: false } anchor })
            anchors[anchor] = (node, written + aliased - sizeBefore);
        return node;
    }

    private DocumentNode Resolve(AnchorAlias alias)
    {
        if (!anchors.TryGetValue(alias.Value, out var anchored))
            throw Fault(alias, $"The alias {NearestNames.Quote(alias.Value.Value)} has no finished anchor before it.");
        aliased += anchored.Size;
        long limit = AliasAllowance + (AliasedPerWritten * written);
        return aliased <= limit
            ? anchored.Node
            : throw Fault(alias, $"The YAML aliases expand to more than {limit} values, the limit for a file of this size (an alias bomb).");
    }

    private DocumentNode ReadScalar(Scalar scalar)
    {
        written += scalar.Value.Length / CharactersPerValue;
        bool isNull = scalar is { Style: ScalarStyle.Plain, Value: "" or "~" or "null" or "Null" or "NULL" };
        return new(source, PositionOf(scalar.Start), isNull ? null : scalar.Value);
    }

    private DocumentNode ReadList(ParsingEvent start, int depth)
    {
        var items = new List<DocumentNode>();
        for (var next = Next(); next is not SequenceEnd; next = Next())
            items.Add(Read(next, depth + 1));
        return new(source, PositionOf(start.Start), null, [.. items]);
    }

    private DocumentNode ReadObject(ParsingEvent start, int depth)
    {
        var (keys, values) = (new List<string>(), new List<DocumentNode>());
        DocumentNode? merged = null;
        for (var next = Next(); next is not MappingEnd; next = Next())
        {
            string key = Read(next, depth + 1).Text ?? (next as Scalar)?.Value ?? throw Fault(next, "A key must be a name.");
            var value = Read(Next(), depth + 1);
            if (next is Scalar { Style: ScalarStyle.Plain, Value: "<<" })
            {
                merged = merged is null ? value : throw Fault(next, "The key '<<' is given twice.");
                continue;
            }
            keys.Add(key);
            values.Add(value);
        }
        if (merged is not null)
            Merge(merged, keys, values);
        return new(source, PositionOf(start.Start), [.. keys], [.. values]);
    }

    /// <summary>YAML's merge key: the object's own keys come first, then those of each merged object in turn.</summary>
    private static void Merge(DocumentNode merged, List<string> keys, List<DocumentNode> values)
    {
        var present = keys.ToHashSet();
        var donors = merged.IsList ? merged.Items("'<<'") : [merged];
        foreach (var (key, value) in donors.SelectMany(donor => donor.Fields("What '<<' merges")).Where(field => present.Add(field.Key)))
        {
            keys.Add(key);
            values.Add(value);
        }
    }

    private ParsingEvent Next()
    {
        var last = parser.Current?.End ?? Mark.Empty;
        try
        {
            if (parser.MoveNext() && parser.Current is { } next)
                return next;
        }
        catch (YamlException fault)
        {
            throw source.Fault(PositionOf(fault.Start), $"Not valid YAML. {fault.Message[..Math.Min(fault.Message.Length, 200)]}");
        }
        catch (Exception fault) when (fault is InvalidOperationException or ArgumentException or OverflowException)
        {
            // The parser meets some malformed input, such as an unclosed bracket, with these.
        }
        throw source.Fault(PositionOf(last), "Not valid YAML from here on. Is a bracket or a quote left open?");
    }

    private InputException Fault(ParsingEvent at, string message) => source.Fault(PositionOf(at.Start), message);
}
