namespace CoGNeRe.Planning.Kinds.Maps.Network;

/// <summary>Turns stated figures into learned ones.</summary>
internal interface IRevision
{
    void Revise(Span<Move> moves);

    IReadOnlyList<Passage> Revise(PassageTable passages);

    /// <summary>
    /// The same revision, but leaving alone the figures that these settings give for single edges and passages.
    /// </summary>
    IRevision Except(NetworkSettings settings);
}
