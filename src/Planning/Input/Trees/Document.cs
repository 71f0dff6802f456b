using System.Buffers;
using System.Runtime.InteropServices;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Input.Trees;

internal enum ValueKind : byte
{
    Null,
    Scalar,
    List,
    Object,
}

/// <summary>
/// The tree of a YAML or JSON map file, in flat lists: as objects, a large map's values would cost the garbage collector
/// as much as parsing does. Values are numbered. A reader adds each container's members, and then closes it.
/// </summary>
/// <param name="name">The file's name, for messages.</param>
/// <param name="meter">Is told of each value that is added or looked at.</param>
/// <param name="locate">Turns a position into a line and a column.</param>
internal sealed class Document(string name, ReadingMeter? meter, Func<long, (long Line, long Column)> locate)
{
    /// <summary>The key of a list's item.</summary>
    public const int NoKey = -1;

    private readonly List<Value> values = [];
    private readonly List<Member> members = [];
    private readonly ArrayBufferWriter<char> text = new();

    /// <summary>The members of all the containers that are still open, innermost last.</summary>
    private readonly List<Member> pending = [];

    /// <summary>For each key, one more than the number of the last object that had it.</summary>
    private readonly List<int> lastOwner = [];

    public string Name => name;

    public NameTable Keys { get; } = new();

    /// <summary>To be noted when a container opens, and given to <see cref="Close"/>.</summary>
    public int PendingCount => pending.Count;

    public int AddNull(long position) => Add(new(position, 0, 0, ValueKind.Null));

    public int AddScalar(long position, ReadOnlySpan<char> scalar)
    {
        text.Write(scalar);
        return Add(new(position, text.WrittenCount - scalar.Length, scalar.Length, ValueKind.Scalar));
    }

    public void AddMember(int key, int value) => pending.Add(new(key, value));

    public ReadOnlySpan<Member> PendingFrom(int first) => CollectionsMarshal.AsSpan(pending)[first..];

    /// <summary>Makes a container of the pending members from <paramref name="first"/> on.</summary>
    public int Close(ValueKind kind, long position, int first)
    {
        var own = PendingFrom(first);
        while (lastOwner.Count < Keys.Count)
            lastOwner.Add(0);
        foreach (var (key, value) in kind == ValueKind.Object ? own : [])
        {
            if (lastOwner[key] == values.Count + 1)
                throw Fault(PositionOf(value), $"The key {Quote(Keys[key])} is given twice.");
            lastOwner[key] = values.Count + 1;
        }
        members.AddRange(own);
        CollectionsMarshal.SetCount(pending, first);
        return Add(new(position, members.Count - own.Length, own.Length, kind));
    }

    public ValueKind KindOf(int value)
    {
        meter?.Tick();
        return values[value].Kind;
    }

    public long PositionOf(int value) => values[value].Position;

    /// <summary>Empty unless the value is a scalar.</summary>
    public ReadOnlySpan<char> TextOf(int value) =>
        values[value] is { Kind: ValueKind.Scalar } scalar ? text.WrittenSpan.Slice(scalar.Start, scalar.Length) : [];

    /// <summary>Empty unless the value is a container.</summary>
    public ReadOnlySpan<Member> MembersOf(int value) =>
        values[value] is { Kind: >= ValueKind.List } container
            ? CollectionsMarshal.AsSpan(members).Slice(container.Start, container.Length)
            : [];

    public InputException Fault(long position, string message)
    {
        var (line, column) = locate(position);
        return new($"{Quote(name)}, line {line}, column {column}: {message}");
    }

    private int Add(Value value)
    {
        meter?.Tick();
        values.Add(value);
        return values.Count - 1;
    }

    internal readonly record struct Member(int Key, int Value);

    /// <summary>The range is of the text for a scalar, and of the members for a container.</summary>
    private readonly record struct Value(long Position, int Start, int Length, ValueKind Kind);
}
