using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace CoGNeRe.Planning.Input.Trees;

/// <summary>
/// Reads YAML into a <see cref="Document"/> from the parser's events, so that depth and aliases are limited before
/// they cost anything. An alias shares its anchor's node, and counts for all the values that it stands for.
/// </summary>
internal sealed partial class YamlTree
{
    /// <summary>
    /// Aliases may stand for this many values, and <see cref="AliasedPerWritten"/> more for each that is written out.
    /// </summary>
    private const long AliasAllowance = 1_000_000;
    private const long AliasedPerWritten = 10;

    /// <summary>A scalar counts as one more value for each of these many characters.</summary>
    private const int CharactersPerValue = 32;

    private readonly Parser parser;
    private readonly Document document;
    private readonly int maxDepth;
    private readonly Dictionary<AnchorName, (int Value, long Size)> anchors = [];
    private long written;
    private long aliased;

    private YamlTree(string text, string fileName, InputLimits limits)
    {
        parser = new(new StringReader(text));
        document = new(fileName, limits.Meter, position => (position >> 32, position & uint.MaxValue));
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
        int? root = null;
        for (var next = Next(); next is not StreamEnd; next = Next())
        {
            if (next is StreamStart or DocumentStart or DocumentEnd or Scalar { Value: "" })
                continue;
            root = root is null ? Read(next, 0) : throw Fault(next, "A second YAML document starts here. A map is one document.");
        }
        return root is { } only
            ? new(document, only)
            : throw new InputException($"{NearestNames.Quote(document.Name)} is empty, but a map was expected.");
    }

    private int Read(ParsingEvent start, int depth)
    {
        if (start is AnchorAlias alias)
            return Resolve(alias);
        if (start is not Scalar && depth >= maxDepth)
            throw Fault(start, $"The YAML is nested deeper than {maxDepth} levels.");
        long sizeBefore = written++ + aliased;
        int node = start switch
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

    private int Resolve(AnchorAlias alias)
    {
        if (!anchors.TryGetValue(alias.Value, out var anchored))
            throw Fault(alias, $"The alias {NearestNames.Quote(alias.Value.Value)} has no finished anchor before it.");
        aliased += anchored.Size;
        RefuseBomb(PositionOf(alias.Start));
        return anchored.Value;
    }

    private void RefuseBomb(long position)
    {
        long limit = AliasAllowance + (AliasedPerWritten * written);
        if (aliased > limit)
        {
            throw document.Fault(position,
                $"The YAML aliases expand to more than {limit} values, the limit for a file of this size (an alias bomb).");
        }
    }

    private int ReadScalar(Scalar scalar)
    {
        written += scalar.Value.Length / CharactersPerValue;
        return scalar is { Style: ScalarStyle.Plain, Value: "" or "~" or "null" or "Null" or "NULL" }
            ? document.AddNull(PositionOf(scalar.Start))
            : document.AddScalar(PositionOf(scalar.Start), scalar.Value);
    }

    private int ReadList(ParsingEvent start, int depth)
    {
        int first = document.PendingCount;
        for (var next = Next(); next is not SequenceEnd; next = Next())
            document.AddMember(Document.NoKey, Read(next, depth + 1));
        return document.Close(ValueKind.List, PositionOf(start.Start), first);
    }

    private int ReadObject(ParsingEvent start, int depth)
    {
        int first = document.PendingCount;
        int? merged = null;
        for (var next = Next(); next is not MappingEnd; next = Next())
        {
            string key = (next as Scalar)?.Value ?? throw Fault(next, "A key must be a name that is written out.");
            Read(next, depth + 1);
            int value = Read(Next(), depth + 1);
            if (next is Scalar { Style: ScalarStyle.Plain, Value: "<<" })
                merged = merged is null ? value : throw Fault(next, "The key '<<' is given twice.");
            else
                document.AddMember(document.Keys.Add(key), value);
        }
        if (merged is { } donors)
            Merge(donors, first);
        return document.Close(ValueKind.Object, PositionOf(start.Start), first);
    }

    /// <summary>YAML's merge key: the object's own keys come first, then those of each merged object in turn.</summary>
    private void Merge(int donors, int first)
    {
        var present = document.PendingFrom(first).ToArray().Select(member => member.Key).ToHashSet();
        var listed = document.KindOf(donors) == ValueKind.List ? document.MembersOf(donors) : [new(Document.NoKey, donors)];
        foreach (var (_, donor) in listed)
        {
            if (document.KindOf(donor) != ValueKind.Object)
                throw document.Fault(document.PositionOf(donor), "The key '<<' merges only objects.");
            // Merges within merges copy their members again at each level, so they count as aliases do.
            aliased += document.MembersOf(donor).Length;
            RefuseBomb(document.PositionOf(donors));
            foreach (var (key, value) in document.MembersOf(donor))
            {
                if (present.Add(key))
                    document.AddMember(key, value);
            }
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
            throw document.Fault(
                PositionOf(fault.Start), $"Not valid YAML. {fault.Message[..Math.Min(fault.Message.Length, 200)]}");
        }
        catch (Exception fault) when (fault is InvalidOperationException or ArgumentException or OverflowException)
        {
            // The parser meets some malformed input, such as an unclosed bracket, with these.
        }
        throw document.Fault(PositionOf(last), "Not valid YAML from here on. Is a bracket or a quote left open?");
    }

    private InputException Fault(ParsingEvent at, string message) => document.Fault(PositionOf(at.Start), message);
}
