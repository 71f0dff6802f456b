using CoGNeRe.Api.OpenApi;
using CoGNeRe.Planning.Kinds.Maps.Network;
using CoGNeRe.Planning.Kinds.Maps.Sites;

namespace CoGNeRe.Api.Sites;

/// <summary>A stored site in full.</summary>
/// <param name="Name">The site's name.</param>
/// <param name="Version">Every change raises it. The ETag is this number in quotes.</param>
/// <param name="Format">The format of its map file.</param>
/// <param name="Warnings">What was odd about the map or its settings.</param>
/// <param name="UpdatedAt">When it last changed.</param>
/// <param name="PriorWeight">How many observations a stated figure is worth.</param>
/// <param name="HalfLifeHours">The time in which an observation's weight halves. Null if it never fades.</param>
/// <param name="Nodes">The map's nodes.</param>
/// <param name="Edges">Its directed edges, with the figures that the map and the settings state.</param>
/// <param name="Passages">Its passages, with the figures that the settings state.</param>
/// <param name="Closures">What is closed now.</param>
/// <param name="Learned">The figures in use wherever something has been observed.</param>
internal sealed record SiteDetail(
    string Name, long Version, string Format, IReadOnlyList<string> Warnings, DateTime UpdatedAt, double PriorWeight,
    double? HalfLifeHours, IEnumerable<SiteNode> Nodes, IEnumerable<SiteEdge> Edges, IEnumerable<SitePassage> Passages,
    SiteClosures Closures, SiteLearning Learned)
{
    public static SiteDetail Of(Site site, SiteState state)
    {
        var (stated, rule) = (state.Map.Table, state.Map.Rule);
        return new(
            site.Name, site.Version, site.Format, site.Warnings, site.UpdatedAt, rule.PriorWeight, rule.HalfLifeHours,
            stated.Graph.Nodes.Select(node => new SiteNode(node.Name, node.X, node.Y, node.Level, node.IsNamed)),
            Enumerable.Range(0, stated.Count).Where(move => stated[move].Barrier != MoveBarrier.Loop)
                .Select(move => SiteEdge.Of(state.Table, move)),
            stated.Passages.Select(passage => SitePassage.Of(stated, passage)),
            SiteClosures.Of(state.Closures),
            SiteLearning.Of(state));
    }
}

/// <summary>A place on a site.</summary>
/// <param name="Name">What missions call it.</param>
/// <param name="X">Its position in metres.</param>
/// <param name="Y">Its position in metres.</param>
/// <param name="Level">Its floor.</param>
/// <param name="Named">False if the map file gives it no name, so that its name is made from its number.</param>
internal sealed record SiteNode(string Name, double X, double Y, string Level, bool Named);

/// <summary>One direction of travel between two nodes. Of parallel edges, the fastest stands for all.</summary>
/// <param name="From">The node where it starts.</param>
/// <param name="To">The node where it ends.</param>
/// <param name="Id">The map file's own id for it, if the format has ids.</param>
/// <param name="Meters">Its length.</param>
/// <param name="Seconds">The stated time of an attempt.</param>
/// <param name="RetryProbability">The stated chance that an attempt ends where it began.</param>
/// <param name="FailureProbability">The stated chance that an attempt strands the robot.</param>
/// <param name="Doors">The doors that it crosses.</param>
/// <param name="Lift">The lift in which it is a ride, if any.</param>
/// <param name="Barrier">
/// What forbids it: the map file's rules for this vehicle, a setting or a closure. Null if it is open.
/// </param>
internal sealed record SiteEdge(
    string From, string To, string? Id, double Meters, double Seconds, double RetryProbability, double FailureProbability,
    IReadOnlyList<string> Doors, string? Lift, EdgeBarrier? Barrier)
{
    public static SiteEdge Of(MoveTable table, int move)
    {
        var (stated, (from, to)) = (table.Stated.Moves[move], table.Topology.NameOf(move));
        var edge = table.Graph.Edges[stated.Edge];
        EdgeBarrier? barrier = table[move].Barrier switch
        {
            MoveBarrier.None => null,
            MoveBarrier.Setting => EdgeBarrier.Setting,
            MoveBarrier.Closure => EdgeBarrier.Closure,
            _ => EdgeBarrier.Vehicle,
        };
        return new(from, to, edge.Id, edge.Length, stated.Seconds, stated.Retry, stated.Failure, edge.Doors, edge.Lift, barrier);
    }
}

/// <summary>What forbids an edge.</summary>
internal enum EdgeBarrier
{
    Vehicle,
    Setting,
    Closure,
}

/// <summary>Edges of a site that are open or blocked together.</summary>
/// <param name="Name">Its name.</param>
/// <param name="BlockedProbability">The stated chance that it is blocked.</param>
/// <param name="CheckSeconds">How long a check takes.</param>
/// <param name="ClearSeconds">The mean wait for it to clear. Null if blocked means blocked for good.</param>
/// <param name="Edges">Its edges.</param>
internal sealed record SitePassage(
    string Name, double BlockedProbability, double CheckSeconds, double? ClearSeconds, IEnumerable<EdgeNameInput> Edges)
{
    public static SitePassage Of(MoveTable table, Passage passage) => new(
        passage.Name, passage.BlockedProbability, passage.CheckSeconds, passage.ClearSeconds,
        passage.Moves.Select(table.Topology.NameOf).Select(edge => new EdgeNameInput(edge.From, edge.To)));
}

/// <summary>What a site has learned from observations.</summary>
/// <param name="Edges">The edges on which an attempt has been observed.</param>
/// <param name="Passages">The passages of which a check has been observed.</param>
internal sealed record SiteLearning(IReadOnlyList<LearnedEdge> Edges, IReadOnlyList<LearnedPassage> Passages)
{
    public static SiteLearning Of(SiteState state)
    {
        var (table, figures) = (state.Table, new LearnedFigures(state.Experience, state.Time));
        List<LearnedEdge> edges = [];
        List<LearnedPassage> passages = [];
        foreach (var (slot, tally) in state.Experience.At(state.Time))
        {
            if (slot >= table.Count)
            {
                var passage = table.Passages[slot - table.Count];
                passages.Add(new(passage.Name, tally.Count, passage.BlockedProbability));
                continue;
            }
            // The table's own move would not do: one that is closed has lost its chances.
            var (move, (from, to)) = (figures.Revise(table.Stated.Moves[slot], slot, tally), table.Topology.NameOf(slot));
            edges.Add(new(from, to, tally.Count, move.Seconds, move.Retry, move.Failure));
        }
        return new(edges, passages);
    }
}

/// <summary>The figures in use for an edge: the stated ones blended with the observations.</summary>
/// <param name="From">The node where it starts.</param>
/// <param name="To">The node where it ends.</param>
/// <param name="Attempts">How many attempts were observed, each by the weight that it has left.</param>
/// <param name="Seconds">The time of an attempt.</param>
/// <param name="RetryProbability">The chance that an attempt ends where it began.</param>
/// <param name="FailureProbability">The chance that an attempt strands the robot.</param>
internal sealed record LearnedEdge(
    string From, string To, double Attempts, double Seconds, double RetryProbability, double FailureProbability);

/// <summary>The figure in use for a passage: the stated one blended with the observations.</summary>
/// <param name="Name">The passage's name.</param>
/// <param name="Checks">How many checks were observed, each by the weight that it has left.</param>
/// <param name="BlockedProbability">The chance that it is blocked.</param>
internal sealed record LearnedPassage(string Name, double Checks, double BlockedProbability);
