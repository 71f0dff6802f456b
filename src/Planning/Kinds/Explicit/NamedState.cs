using System.Text.Json;

namespace CoGNeRe.Planning;

/// <summary>A state of an explicit problem.</summary>
/// <param name="name">The state's name.</param>
public sealed class NamedState(string name) : StateDescription
{
    internal const int StoredTag = 0;

    /// <summary>The state's name.</summary>
    public string Name { get; } = name;

    /// <inheritdoc/>
    public override string ToString() => Name;

    internal override bool IsSameAs(StateDescription other) => other is NamedState named && named.Name == Name;

    internal override int ContentHash() => StringComparer.Ordinal.GetHashCode(Name);

    internal override void WriteJson(Utf8JsonWriter writer) => writer.WriteStringValue(Name);

    internal override void Store(IStateWriter writer)
    {
        writer.Number(StoredTag);
        writer.Name(Name);
    }
}
