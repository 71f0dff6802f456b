using System.Text.Json;

namespace CoGNeRe.Planning;

/// <summary>A state of a PPDDL problem.</summary>
/// <param name="atoms">The changeable atoms that are true.</param>
public sealed class AtomState(IReadOnlyList<string> atoms) : StateDescription
{
    internal const int StoredTag = 1;

    /// <summary>The changeable atoms that are true, such as <c>(on a b)</c>.</summary>
    public IReadOnlyList<string> Atoms { get; } = atoms;

    /// <inheritdoc/>
    public override string ToString() => string.Join(' ', Atoms);

    /// <exception cref="InputException">The description is of another kind of problem.</exception>
    internal static AtomState From(StateDescription description) => description as AtomState
        ?? throw new InputException("A PPDDL state is the list of its true atoms, such as [\"(on a b)\", \"(clear a)\"].");

    internal override bool IsSameAs(StateDescription other) => other is AtomState state && NameLists.AreSame(Atoms, state.Atoms);

    internal override int ContentHash() => NameLists.Hash(Atoms);

    internal override void WriteJson(Utf8JsonWriter writer) => NameLists.Write(writer, Atoms);

    internal override void Store(IStateWriter writer)
    {
        writer.Number(StoredTag);
        writer.Names(Atoms);
    }
}
