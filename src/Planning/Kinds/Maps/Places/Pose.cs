using CoGNeRe.Planning.Kinds.Maps.Graph;
using CoGNeRe.Planning.Kinds.Maps.Network;
using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Planning.Kinds.Maps.Places;

/// <summary>A point on a lane: the share of a move's way that lies behind it.</summary>
internal readonly record struct LanePoint(int Move, double Share);

/// <summary>A position in the map's own metres. The level may be left out on a map that has only one.</summary>
internal sealed record Pose(double X, double Y, string? Level)
{
    /// <summary>A robot that is further than this from every lane is lost, or its pose is in another frame.</summary>
    public const double MostMeters = 5;

    /// <summary>Robots stop about this close to a node that they have reached, so such a pose counts as the node.</summary>
    public const double AtNodeMeters = 0.25;

    /// <summary>The nearest node and, unless the pose counts as being there, the nearest point of an open lane.</summary>
    /// <remarks>Lanes are taken as straight. The way to the nearest point costs nothing.</remarks>
    /// <exception cref="InputException">The level is unknown, or no lane or node is near.</exception>
    public (int Node, LanePoint? Point) Locate(MoveTable moves, string path)
    {
        var nodes = moves.Graph.Nodes;
        bool[] isOnLevel = NodesOnLevel(nodes, path);
        int node = Enumerable.Range(0, nodes.Count).Where(known => isOnLevel[known]).MinBy(known => DistanceTo(nodes[known]));
        (double least, LanePoint? point) = (DistanceTo(nodes[node]), null);
        for (int index = 0; index < moves.Count; index++)
        {
            ref readonly var move = ref moves[index];
            if (move.Barrier != MoveBarrier.None || !isOnLevel[move.From] || !isOnLevel[move.To])
                continue;
            var (from, to) = (nodes[move.From], nodes[move.To]);
            var (east, north) = (to.X - from.X, to.Y - from.Y);
            double length = double.Hypot(east, north), along = (((X - from.X) * east) + ((Y - from.Y) * north)) / length;
            double aside = Math.Abs(((X - from.X) * north) - ((Y - from.Y) * east)) / length;
            if (!(along > 0 && along < length && aside < least))
                continue;
            (least, node) = (aside, 2 * along < length ? move.From : move.To);
            point = Math.Min(along, length - along) > AtNodeMeters ? new(index, along / length) : null;
        }
        return least <= MostMeters
            ? (node, point)
            : throw new InputException(
                $"{path}: The pose is {NumberRange.Show(Math.Round(least, 1))} m from the nearest lane or node, by " +
                $"{Quote(nodes[node].Name)}, and {MostMeters} m is the limit. Check its level, its frame and its units.");
    }

    private double DistanceTo(MapNode node) => double.Hypot(node.X - X, node.Y - Y);

    private bool[] NodesOnLevel(IReadOnlyList<MapNode> nodes, string path)
    {
        var levels = nodes.Select(node => node.Level).Distinct().ToList();
        bool[] isOnLevel = [.. nodes.Select(node => Level is null || node.Level == Level || node.MapId == Level)];
        if (Level is null ? levels.Count == 1 : isOnLevel.Contains(true))
            return isOnLevel;
        string known = levels is [] or [""] ? "names none" : $"has {string.Join(", ", levels.Take(10).Select(Quote))}";
        throw new InputException(Level is null
            ? $"{path}: The pose needs a 'level'. The map {known}."
            : $"{path}.level: Unknown level {Quote(Level)}.{Suggest(Level, levels)} The map {known}.");
    }
}
