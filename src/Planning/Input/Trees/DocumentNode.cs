using System.Globalization;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Input.Trees;

/// <summary>
/// A value of a map file, which knows where it stands. Map formats carry many fields that planning does not need, so their
/// readers pick from the tree and pass over the rest. The <c>what</c> parameters name the value in errors.
/// </summary>
internal readonly struct DocumentNode(Document document, int value)
{
    /// <summary>Names are repeated in every state, so they are kept short of what could fill the memory.</summary>
    private const int LongestName = 256;

    public ValueKind Kind => document.KindOf(value);

    /// <summary>The scalar as written, or null for anything else.</summary>
    public string? Text => Kind == ValueKind.Scalar ? document.TextOf(value).ToString() : null;

    /// <summary>Null if this is no object, lacks the key, or has no value under it.</summary>
    public DocumentNode? this[string key]
    {
        get
        {
            foreach (var member in Kind == ValueKind.Object ? document.MembersOf(value) : [])
            {
                if (document.Keys[member.Key] == key && document.KindOf(member.Value) != ValueKind.Null)
                    return new(document, member.Value);
            }
            return null;
        }
    }

    public InputException Fault(string message) => document.Fault(document.PositionOf(value), message);

    public DocumentNode Required(string key, string owner) => this[key]
        ?? throw (Kind == ValueKind.Object
            ? Fault($"This {owner} has no '{key}'.")
            : Expected($"The {owner}", $"an object with '{key}'"));

    public DocumentNode[] Items(string what) => Kind == ValueKind.List ? Children() : throw Expected(what, "a list");

    /// <summary>The list under a key, which may be left out when it is empty.</summary>
    public DocumentNode[] ItemsOf(string key) =>
        this[key] is not { } list
            ? []
            : list.Kind == ValueKind.List ? list.Children() : throw list.Expected($"'{key}'", "a list");

    public IEnumerable<(string Key, DocumentNode Value)> Fields(string what)
    {
        var keys = Kind == ValueKind.Object ? document.Keys : throw Expected(what, "an object");
        return document.MembersOf(value).ToArray().Select(member => keys[member.Key]).Zip(Children());
    }

    /// <summary>The fields of the object under a key, which may be left out when it is empty.</summary>
    public IEnumerable<(string Key, DocumentNode Value)> FieldsOf(string key) => this[key] switch
    {
        null => [],
        { Kind: ValueKind.List } list when list.Children() is [] => [],
        { } fields => fields.Fields($"'{key}'"),
    };

    public string Name(string what) => CheckedName(Text ?? throw Expected(what, "a name"));

    /// <summary>A name that is usually a whole number. Tools that hold such numbers as real ones write 7 as 7.0.</summary>
    public string Id()
    {
        string text = Name("An id");
        return text.Contains('.') && decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number)
            ? number.ToString("G29", CultureInfo.InvariantCulture)
            : text;
    }

    public string CheckedName(string name) =>
        name.Length <= LongestName ? name : throw Fault($"The name {Quote(name)} is longer than {LongestName} characters.");

    /// <summary>The name under a key, or null if it is absent or empty.</summary>
    public string? OptionalName(string key) => this[key] is { Text: not "" } node ? node.Name($"'{key}'") : null;

    public double Number(string what, NumberRange range)
    {
        var text = document.TextOf(value);
        if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
            throw Expected(what, text.Contains(',') ? "a number with a decimal point and no comma" : "a number");
        return range.Holds(number) ? number : throw Fault($"{what} {range.Complaint(number)}");
    }

    /// <summary>The number under a key, or null if it is absent.</summary>
    public double? OptionalNumber(string key, NumberRange range) => this[key]?.Number($"'{key}'", range);

    public double RequiredNumber(string key, string owner, NumberRange range) => Required(key, owner).Number($"'{key}'", range);

    public string RequiredName(string key, string owner) => Required(key, owner).Name($"'{key}'");

    public bool Boolean(string what) =>
        bool.TryParse(document.TextOf(value), out bool truth) ? truth : throw Expected(what, "true or false");

    private DocumentNode[] Children()
    {
        var members = document.MembersOf(value);
        var children = new DocumentNode[members.Length];
        for (int i = 0; i < children.Length; i++)
            children[i] = new(document, members[i].Value);
        return children;
    }

    private InputException Expected(string what, string kind)
    {
        string found = Text is { } text
            ? Quote(text)
            : Kind switch { ValueKind.List => "a list", ValueKind.Object => "an object", _ => "empty" };
        return Fault($"{what} must be {kind}, but is {found}.");
    }
}
