using System.Globalization;
using static CoGNeRe.Planning.NearestNames;

namespace CoGNeRe.Planning;

/// <summary>A map file, and how to turn a position in it into a line and a column.</summary>
internal sealed record DocumentSource(string Name, Func<long, (long Line, long Column)> Locate)
{
    public InputException Fault(long position, string message)
    {
        var (line, column) = Locate(position);
        return new($"{Quote(Name)}, line {line}, column {column}: {message}");
    }
}

/// <summary>
/// A value of a YAML or JSON map file that knows where it stands. Map formats carry many fields that planning does not
/// need, so their readers pick from a tree and pass over the rest. The <c>what</c> parameters name the value in errors.
/// </summary>
internal sealed class DocumentNode
{
    /// <summary>Names are repeated in every state, so they are kept short of what could fill the memory.</summary>
    private const int LongestName = 256;

    /// <summary>Up to this many keys, comparing them all finds a repeated one faster than a set.</summary>
    private const int ScanLimit = 16;

    private readonly DocumentSource source;
    private readonly long position;
    private readonly string? text;
    private readonly string[]? keys;
    private readonly DocumentNode[]? children;

    /// <summary>A scalar, or with null for <paramref name="text"/> no value.</summary>
    public DocumentNode(DocumentSource source, long position, string? text) =>
        (this.source, this.position, this.text) = (source, position, text);

    /// <summary>An object, or with null for <paramref name="keys"/> a list.</summary>
    public DocumentNode(DocumentSource source, long position, string[]? keys, DocumentNode[] children)
    {
        (this.source, this.position, this.keys, this.children) = (source, position, keys, children);
        var seen = keys?.Length > ScanLimit ? new HashSet<string>() : null;
        for (int i = 0; i < keys?.Length; i++)
        {
            if (seen is null ? Array.IndexOf(keys, keys[i], 0, i) >= 0 : !seen.Add(keys[i]))
                throw children[i].Fault($"The key {Quote(keys[i])} is given twice.");
        }
    }

    public bool IsObject => keys is not null;

    public bool IsList => keys is null && children is not null;

    /// <summary>The scalar as written, or null for anything else.</summary>
    public string? Text => text;

    private bool IsNull => text is null && children is null;

    /// <summary>Null if this is no object, lacks the key, or has no value under it.</summary>
    public DocumentNode? this[string key] =>
        keys is not null && Array.IndexOf(keys, key) is >= 0 and var index && !children![index].IsNull ? children[index] : null;

    public InputException Fault(string message) => source.Fault(position, message);

    public DocumentNode Required(string key, string owner) =>
        this[key] ?? throw (IsObject ? Fault($"This {owner} has no '{key}'.") : Expected($"The {owner}", $"an object with '{key}'"));

    public IReadOnlyList<DocumentNode> Items(string what) => IsList ? children! : throw Expected(what, "a list");

    /// <summary>The list under a key, which may be left out when it is empty.</summary>
    public IReadOnlyList<DocumentNode> ItemsOf(string key) =>
        this[key] is { } list ? list.IsList ? list.children! : throw list.Expected($"'{key}'", "a list") : [];

    public IEnumerable<(string Key, DocumentNode Value)> Fields(string what) =>
        keys is not null ? keys.Zip(children!) : throw Expected(what, "an object");

    public string Name(string what) => CheckedName(text ?? throw Expected(what, "a name"));

    public string CheckedName(string name) =>
        name.Length <= LongestName ? name : throw Fault($"The name {Quote(name)} is longer than {LongestName} characters.");

    /// <summary>The name under a key, or null if it is absent or empty.</summary>
    public string? OptionalName(string key) => this[key] is { text: not "" } node ? node.Name($"'{key}'") : null;

    public double Number(string what, NumberRange range)
    {
        if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value))
            throw Expected(what, text?.Contains(',') == true ? "a number with a decimal point and no comma" : "a number");
        return range.Holds(value) ? value : throw Fault($"{what} {range.Complaint(value)}");
    }

    public bool Boolean(string what) => bool.TryParse(text, out bool value) ? value : throw Expected(what, "true or false");

    private InputException Expected(string what, string kind) =>
        Fault($"{what} must be {kind}, but is {(text is not null ? Quote(text) : IsNull ? "empty" : IsList ? "a list" : "an object")}.");
}
