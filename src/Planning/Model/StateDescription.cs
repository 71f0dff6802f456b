using System.Text.Json;

namespace CoGNeRe.Planning;

/// <summary>A state in the problem's own words.</summary>
public abstract class StateDescription
{
    private protected StateDescription()
    {
    }

    /// <summary>Whether both name the same state. Lists of names may be in any order.</summary>
    internal abstract bool IsSameAs(StateDescription other);

    /// <summary>A hash code that agrees with <see cref="IsSameAs"/>.</summary>
    internal abstract int ContentHash();

    /// <summary>Writes the state as one JSON value, which <see cref="IProblemKind.TryReadState"/> reads.</summary>
    internal abstract void WriteJson(Utf8JsonWriter writer);

    /// <summary>Writes a tag and then the state, which <see cref="IProblemKind.TryRestoreState"/> reads.</summary>
    internal abstract void Store(IStateWriter writer);
}
