using CoGNeRe.Planning.Kinds.Maps.Network;

namespace CoGNeRe.Planning.Kinds.Maps.Sites;

/// <summary>Blends a site's stated figures with what it has observed, as that is weighed at one time.</summary>
internal sealed record LearnedFigures(Experience Experience, long Time) : IRevision
{
    /// <summary>What missions say of single moves, which is taken as it is.</summary>
    private Dictionary<int, EdgeSetting> GivenMoves { get; init; } = [];

    private HashSet<string> GivenPassages { get; init; } = [];

    private MoveTable Site => Experience.Table;

    private LearningRule Rule => Experience.Rule;

    public void Revise(Span<Move> moves)
    {
        foreach (var (slot, tally) in Experience.At(Time))
        {
            if (slot < moves.Length)
                moves[slot] = Revise(moves[slot], slot, tally);
        }
    }

    /// <summary>One move, as a site or a mission states it, with its tally blended in.</summary>
    public Move Revise(in Move stated, int move, in Tally tally)
    {
        var given = GivenMoves.Count == 0 ? null : GivenMoves.GetValueOrDefault(move);
        double retry = given?.RetryProbability ?? Rule.Blend(stated.Retry, tally.Retries, tally.Count);
        double failure = given?.FailureProbability ?? Rule.Blend(stated.Failure, tally.Failures, tally.Count);
        // Where a given chance and a learned one do not fit together, the learned one yields.
        if (given?.RetryProbability is null)
            retry = Math.Min(retry, 1 - failure);
        else
            failure = Math.Min(failure, 1 - retry);
        double seconds = given?.Seconds ?? SecondsOf(stated.Seconds, Site.Stated.Moves[move].Seconds, tally);
        return stated.WithChances(retry, failure) with { Seconds = Math.Min(seconds, NumberRange.Largest) };
    }

    public IReadOnlyList<Passage> Revise(PassageTable passages)
    {
        if (Site.Passages.Count == 0)
            return passages.All;
        var revised = passages.All.ToArray();
        foreach (var (slot, tally) in Experience.At(Time))
        {
            // A mission's own passages come after the site's, which keep their numbers.
            if (slot - Site.Count is >= 0 and var passage && !GivenPassages.Contains(revised[passage].Name))
            {
                double blocked = Math.Min(1, Rule.Blend(revised[passage].BlockedProbability, tally.Failures, tally.Count));
                revised[passage] = revised[passage] with { BlockedProbability = blocked };
            }
        }
        return revised;
    }

    public IRevision Except(NetworkSettings settings)
    {
        var moves = new Dictionary<int, EdgeSetting>(GivenMoves);
        foreach (var setting in settings.Edges)
        {
            int move = Site.Find(setting.Edge, settings.Path);
            moves[move] = setting.Over(moves.GetValueOrDefault(move));
        }
        var passages = settings.Passages.Select(given => given.Name);
        return this with { GivenMoves = moves, GivenPassages = [.. GivenPassages, .. passages] };
    }

    /// <summary>
    /// Robots were timed against the site's own figure. A mission that states another, by a speed of its own, is taken to be
    /// slowed by the same factor.
    /// </summary>
    private double SecondsOf(double stated, double statedBySite, in Tally tally)
    {
        double learned = Rule.Blend(statedBySite, tally.Seconds, tally.Timed);
        return stated == statedBySite ? learned : statedBySite > 0 ? stated * learned / statedBySite : stated + learned;
    }
}
