using CoGNeRe.Planning.Kinds.Maps.Graph;
using CoGNeRe.Planning.Kinds.Maps.Network;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Maps.Places;

/// <summary>
/// Which move may follow which, on a map that restricts turns. An edge that may be driven in several orientations is several
/// parallel edges with one id. A state does not say how the robot faces, so a turn is allowed if it is in any orientation.
/// </summary>
internal sealed class Turns(MoveTable moves)
{
    public bool Allows(int arriving, int leaving) => OrientationsOf(arriving).Any(edge => MayLeave(edge, leaving));

    /// <summary>
    /// Names an edge where one end forces an orientation and the other rules one out, if there is such an edge.
    /// </summary>
    public string? Doubt()
    {
        for (int move = 0; move < moves.Count; move++)
        {
            if (moves.Topology.EdgesOf(move).Length == 1 || OrientationsOf(move).ToList() is not [var edge, _, ..] all)
                continue;
            var (first, end) = moves.From(edge.To);
            if (moves.Into(edge.From).ToArray().Any(before => AllowsOnlySome(own => MayEnter(before, own)))
                && Enumerable.Range(first, end - first).Any(next => AllowsOnlySome(own => MayLeave(own, next))))
            {
                return $"The edge {Quote(edge.Id ?? "")} allows several orientations, and the turns at both its ends depend on " +
                    "which is taken. Turns are checked one at a time, so a route may need to change it along such an edge.";
            }

            bool AllowsOnlySome(Func<MapEdge, bool> allows) => all.Any(allows) && !all.All(allows);
        }
        return null;
    }

    private bool MayEnter(int arriving, MapEdge leaving) => OrientationsOf(arriving).Any(edge => MapGraph.MayTurn(edge, leaving));

    private bool MayLeave(MapEdge arriving, int leaving) => OrientationsOf(leaving).Any(edge => MapGraph.MayTurn(arriving, edge));

    private IEnumerable<MapEdge> OrientationsOf(int move)
    {
        var own = moves.Graph.Edges[moves[move].Edge];
        return moves.Topology.EdgesOf(move).ToArray().Select(index => moves.Graph.Edges[index])
            .Where(edge => edge.Id == own.Id && edge.Usable == own.Usable);
    }
}
