using CoGNeRe.Planning.Input.Trees;
using CoGNeRe.Planning.Kinds.Maps.Graph;

namespace CoGNeRe.Planning.Kinds.Maps.Formats;

/// <summary>A map format. To add one, implement this and list it in <see cref="MapFile"/>.</summary>
internal interface IMapFormat
{
    /// <summary>The format's name in answers, such as <c>lif</c>.</summary>
    string Name { get; }

    /// <summary>Completes "this map is …".</summary>
    string Description { get; }

    /// <summary>Top-level keys, any of which tells a file of this format from a request or a PPDDL file.</summary>
    IReadOnlyList<string> TellingKeys { get; }

    /// <summary>The fields of a <see cref="MapSelection"/> that the format takes. Giving any other is an error.</summary>
    IReadOnlyList<string> SelectionFields => [];

    bool Recognises(DocumentNode root) => TellingKeys.Any(key => root[key] is not null);

    /// <summary>Adds the file's nodes and edges to an empty graph.</summary>
    /// <exception cref="InputException">The file or the selection is at fault.</exception>
    void Read(DocumentNode root, MapSelection selection, MapGraph graph);
}
