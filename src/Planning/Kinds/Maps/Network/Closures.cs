namespace CoGNeRe.Planning.Kinds.Maps.Network;

/// <summary>
/// What is closed on a site just now. It goes by names, so that it also applies to a job that was planned on an earlier map of
/// the site. Names that a map does not have close nothing on it. Compare instances by reference.
/// </summary>
/// <param name="Edges">Single directions of travel.</param>
/// <param name="Nodes">Nodes that no robot may enter. One that is there may leave.</param>
/// <param name="Passages">Passages, doors and lifts.</param>
internal sealed record Closures(IReadOnlyList<EdgeName> Edges, IReadOnlyList<string> Nodes, IReadOnlyList<string> Passages)
{
    public static Closures None { get; } = new([], [], []);

    /// <summary>
    /// The site's edges of <see cref="Passages"/>, which are closed even to a mission that defines them otherwise.
    /// </summary>
    public IReadOnlyList<EdgeName> PassageEdges { get; init; } = [];

    public bool IsEmpty => Edges.Count + Nodes.Count + Passages.Count == 0;

    /// <summary>The moves that are closed, some perhaps twice.</summary>
    public IEnumerable<int> MovesOn(Topology topology, PassageTable passages)
    {
        var ofEdges = Edges.Concat(PassageEdges).Select(edge => topology.Find(edge.From, edge.To));
        var ofNodes = Nodes.Select(topology.NodeNamed).Where(node => node != Topology.None)
            .SelectMany(node => topology.Into(node).ToArray());
        var ofPassages = Passages.SelectMany(name => passages.Find(name) is not Topology.None and var passage
            ? passages.All[passage].Moves
            : topology.MovesOfDoorOrLift(name) ?? []);
        return ofEdges.Where(move => move != Topology.None).Concat(ofNodes).Concat(ofPassages);
    }
}
