using System.Text.Json;

namespace CoGNeRe.Planning;

/// <summary>A state of a map problem.</summary>
/// <param name="node">Where the robot is, or null once it is stranded.</param>
/// <param name="open">The passages known to be open.</param>
/// <param name="blocked">The passages known to be blocked.</param>
public sealed class MapState(string? node, IReadOnlyList<string> open, IReadOnlyList<string> blocked) : StateDescription
{
    private const int StoredTag = 2;

    private static readonly JsonFields Fields = new([], "node", "open", "blocked");

    /// <summary>Where the robot is, or null once it is stranded.</summary>
    public string? Node { get; } = node;

    /// <summary>The passages known to be open.</summary>
    public IReadOnlyList<string> Open { get; } = open;

    /// <summary>The passages known to be blocked.</summary>
    public IReadOnlyList<string> Blocked { get; } = blocked;

    /// <inheritdoc/>
    public override string ToString() =>
        string.Join(
            ", ", [Node ?? "stranded", .. Open.Select(name => $"{name} open"), .. Blocked.Select(name => $"{name} blocked")]);

    internal static MapState Read(ref JsonCursor json, NameTable names)
    {
        string? node = null;
        string[] open = [], blocked = [];
        var scope = json.BeginObject(Fields);
        while (json.NextField(ref scope, out string field))
        {
            switch (field)
            {
                case "node": node = names[names.Add(json.Name())]; break;
                case "open": open = NameLists.Read(ref json, names); break;
                default: blocked = NameLists.Read(ref json, names); break;
            }
        }
        // Null says that the robot is stranded, so here it differs from leaving the field out.
        return (scope.Seen & 1) != 0 ? new(node, open, blocked) : throw json.Fault(scope.Start, "The field 'node' is missing.");
    }

    internal static MapState? TryRestore(int tag, IStateReader reader) =>
        tag == StoredTag ? new(reader.Name(), reader.Names(), reader.Names()) : null;

    internal override bool IsSameAs(StateDescription other) =>
        other is MapState state && Node == state.Node && NameLists.AreSame(Open, state.Open)
        && NameLists.AreSame(Blocked, state.Blocked);

    internal override int ContentHash() => HashCode.Combine(Node, NameLists.Hash(Open), NameLists.Hash(Blocked));

    internal override void WriteJson(Utf8JsonWriter writer)
    {
        writer.WriteStartObject();
        writer.WriteString("node", Node);
        NameLists.Write(writer, Open, "open");
        NameLists.Write(writer, Blocked, "blocked");
        writer.WriteEndObject();
    }

    internal override void Store(IStateWriter writer)
    {
        writer.Number(StoredTag);
        writer.Name(Node);
        writer.Names(Open);
        writer.Names(Blocked);
    }
}
