using System.Text.Json;

namespace CoGNeRe.Planning;

/// <summary>A state of a map problem.</summary>
/// <param name="node">Where the robot is, or null once it is stranded.</param>
/// <param name="open">The passages known to be open.</param>
/// <param name="blocked">The passages known to be blocked.</param>
public sealed class MapState(string? node, IReadOnlyList<string> open, IReadOnlyList<string> blocked) : StateDescription
{
    /// <summary>
    /// The first form holds the node and the passages. The second adds the stops, the battery and the node before.
    /// </summary>
    private const int PlainTag = 2, MissionTag = 3;
    private const int HasDone = 1, HasBattery = 2;

    private static readonly JsonFields Fields = new([], [.. FieldNames]);

    /// <summary>Where the robot is, or null once it is stranded.</summary>
    public string? Node { get; } = node;

    /// <summary>The passages known to be open.</summary>
    public IReadOnlyList<string> Open { get; } = open;

    /// <summary>The passages known to be blocked.</summary>
    public IReadOnlyList<string> Blocked { get; } = blocked;

    /// <summary>The stops that have been served. Null in a mission without stops.</summary>
    public IReadOnlyList<string>? Done { get; init; }

    /// <summary>The battery's level. Null in a mission without a battery.</summary>
    public double? Battery { get; init; }

    /// <summary>On a map that restricts turns, the node that the robot came from. Null if it may leave by any edge.</summary>
    public string? From { get; init; }

    internal static IReadOnlyList<string> FieldNames => ["node", "open", "blocked", "done", "battery", "from"];

    /// <inheritdoc/>
    public override string ToString() => string.Join(
        ", ",
        [
            (Node ?? "stranded") + (From is null ? "" : $" from {From}"),
            .. Open.Select(name => $"{name} open"),
            .. Blocked.Select(name => $"{name} blocked"),
            .. (Done ?? []).Select(name => $"{name} done"),
            .. Battery is { } level ? [$"battery {NumberRange.Show(level)}"] : Array.Empty<string>(),
        ]);

    internal static MapState Read(ref JsonCursor json, NameTable names)
    {
        var state = new Builder();
        var scope = json.BeginObject(Fields);
        while (json.NextField(ref scope, out string field))
            state.ReadField(ref json, field, names);
        // Null says that the robot is stranded, so here it differs from leaving the field out.
        return (scope.Seen & 1) != 0 ? state.Build() : throw json.Fault(scope.Start, "The field 'node' is missing.");
    }

    internal static MapState? TryRestore(int tag, IStateReader reader)
    {
        if (tag is not (PlainTag or MissionTag))
            return null;
        var state = new Builder { Node = reader.Name(), Open = reader.Names(), Blocked = reader.Names() };
        if (tag == MissionTag)
        {
            int has = reader.Number();
            state.Done = (has & HasDone) != 0 ? reader.Names() : null;
            state.Battery = (has & HasBattery) != 0 ? reader.Real() : null;
            state.From = reader.Name();
        }
        return state.Build();
    }

    internal override bool IsSameAs(StateDescription other) =>
        other is MapState state && Node == state.Node && From == state.From && Battery == state.Battery
        && NameLists.AreSame(Open, state.Open) && NameLists.AreSame(Blocked, state.Blocked)
        && NameLists.AreSame(Done ?? [], state.Done ?? []);

    internal override int ContentHash() =>
        HashCode.Combine(Node, From, Battery, NameLists.Hash(Open), NameLists.Hash(Blocked), NameLists.Hash(Done ?? []));

    internal override void WriteJson(Utf8JsonWriter writer)
    {
        writer.WriteStartObject();
        writer.WriteString("node", Node);
        NameLists.Write(writer, Open, "open");
        NameLists.Write(writer, Blocked, "blocked");
        if (Done is not null)
            NameLists.Write(writer, Done, "done");
        if (Battery is { } level)
            writer.WriteNumber("battery", level);
        if (From is not null)
            writer.WriteString("from", From);
        writer.WriteEndObject();
    }

    internal override void Store(IStateWriter writer)
    {
        bool isPlain = Done is null && Battery is null && From is null;
        writer.Number(isPlain ? PlainTag : MissionTag);
        writer.Name(Node);
        writer.Names(Open);
        writer.Names(Blocked);
        if (isPlain)
            return;
        writer.Number((Done is null ? 0 : HasDone) | (Battery is null ? 0 : HasBattery));
        if (Done is not null)
            writer.Names(Done);
        if (Battery is { } level)
            writer.Real(level);
        writer.Name(From);
    }

    /// <summary>A state whose fields are being read.</summary>
    internal struct Builder
    {
        public string? Node, From;
        public string[]? Open, Blocked, Done;
        public double? Battery;

        /// <summary>Reads the value of one of <see cref="FieldNames"/>.</summary>
        public void ReadField(ref JsonCursor json, string field, NameTable names)
        {
            switch (field)
            {
                case "node": Node = names[names.Add(json.Name())]; break;
                case "open": Open = NameLists.Read(ref json, names); break;
                case "blocked": Blocked = NameLists.Read(ref json, names); break;
                case "done": Done = NameLists.Read(ref json, names); break;
                case "battery": Battery = json.Number(NumberRange.Amount); break;
                default: From = names[names.Add(json.Name())]; break;
            }
        }

        public readonly MapState Build() => new(Node, Open ?? [], Blocked ?? []) { Done = Done, Battery = Battery, From = From };
    }
}
