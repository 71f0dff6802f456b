using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Solvers.Maps.Routing;

namespace CoGNeRe.Solvers.Maps.Navigation;

/// <summary>A drive through what is known to be open, and what to do at its end.</summary>
/// <param name="Arcs">The drive, which may be empty.</param>
/// <param name="AtEnd">A check or a wait, or null where the leg ends there.</param>
internal sealed record Errand(int[] Arcs, MapAction? AtEnd);

/// <summary>
/// Chooses where to find out more, which is the Canadian traveller problem. The candidates are the checks and waits that the
/// robot can drive to, and the end of the leg if it can drive there. They race: each is played out by a <see cref="Rollout"/> in
/// the same sampled weathers, and one drops out once it is clearly behind the leader. Weathers with no way through are left out,
/// as no choice succeeds in them. The samples depend on the knowledge alone, so a question always gets the same answer.
/// </summary>
internal sealed class LookAhead
{
    /// <summary>The work for one choice. It leaves room, in an answer that has 50 ms, for a machine half as fast.</summary>
    private const long MostWork = 16_000_000;

    private const int MostCandidates = 8;

    /// <summary>
    /// Candidates are compared after each batch of weathers. Two of them often differ only in rare weathers, which a smaller
    /// batch would miss, and fewer than the least number say less than the prices do.
    /// </summary>
    private const int Batch = 256, LeastSamples = 48;

    /// <summary>
    /// A candidate drops out when it is unlikely, by this many standard errors, to gain more than the share below.
    /// </summary>
    private const double Confidence = 3, NegligibleShare = 0.001;

    private readonly Mission mission;
    private readonly RouteSearch search;
    private readonly double[] prices;
    private readonly Rollout rollout;
    private readonly LegValues leg;
    private readonly Drives drives;

    public LookAhead(Mission mission, RouteSearch search, double[] prices)
    {
        (this.mission, this.search, this.prices, drives) = (mission, search, prices, new(search));
        rollout = new(mission, drives, prices, search.Budget.Work);
        int count = mission.Places.Count;
        leg = new(new double[count], new double[count], new double[count], new double[count]);
    }

    /// <summary>The best errand towards some targets, each with its value. Null if there is no way.</summary>
    public Errand? Choose(in Situation at, IReadOnlyList<(int Place, double Value)> targets)
    {
        Survey(at.Known, targets);
        var candidates = Candidates(at).OrderBy(candidate => candidate.Estimate).Take(MostCandidates).ToList();
        if (candidates.Count == 0)
            return null;
        // A free check never hurts, so it needs no race.
        var best = candidates.Find(
            candidate => candidate is { Distance: 0, Action.Kind: ActionKind.Check } && IsFree(candidate.Action.Value))
            ?? Race(at, candidates);
        return new(drives.ArcsTo(best.Place), best.Action);
    }

    private bool IsFree(MapAction action) =>
        action.Kind == ActionKind.Check && mission.Passages[action.Subject].CheckSeconds == 0;

    private void Survey(Knowledge known, IReadOnlyList<(int Place, double Value)> targets)
    {
        Array.Fill(leg.AtEnd, double.PositiveInfinity);
        foreach (var (place, value) in targets)
            leg.AtEnd[place] = value;
        search.Fill(leg.Optimistic, targets,
            passage => TollOf(known, passage, double.IsFinite(prices[passage]) ? 0 : prices[passage]), null);
        search.Fill(leg.Priced, targets, passage => TollOf(known, passage, prices[passage]), null);
        search.Fill(leg.Sure, targets, passage => known.IsOpen(passage) ? 0 : double.PositiveInfinity, null);
        search.Budget.Work.Add(3 * RouteSearch.WorkPerArc * mission.Places.Arcs.Length);
        rollout.Begin(known, leg);
    }

    private double TollOf(Knowledge known, int passage, double ifUnknown) => known.IsUnknown(passage) ? ifUnknown
        : known.IsOpen(passage) ? 0
        : mission.Passages[passage].ClearSeconds ?? double.PositiveInfinity;

    /// <summary>The nearest end of the leg that the robot can drive to, and every check or wait that could beat it.</summary>
    private List<Candidate> Candidates(Situation at)
    {
        var found = new List<Candidate>();
        foreach (int place in drives.From(at.Place, at.Known))
        {
            if (drives.To(place).Cost + leg.AtEnd[place] is var whole && double.IsFinite(whole))
                found.Add(new(place, null, drives.To(place).Cost, whole, whole));
            AddCandidatesAt(place, at.Known, found);
        }
        var sure = found.Where(candidate => candidate.Action is null).MinBy(candidate => candidate.Estimate);
        double toBeat = sure?.Estimate * (1 - Tolerances.ValueTie) ?? double.PositiveInfinity;
        return found.FindAll(candidate => candidate == sure || candidate.AtBest < toBeat);
    }

    /// <summary>
    /// One candidate for each passage to check or wait for, except that the free checks of a place count as one.
    /// </summary>
    private void AddCandidatesAt(int place, Knowledge known, List<Candidate> found)
    {
        Candidate? free = null;
        foreach (int passage in mission.Places.PassagesAt(place))
        {
            if (known.IsOpen(passage) || CandidateFor(place, passage, known) is not { } candidate)
                continue;
            if (!IsFree(candidate.Action!.Value))
                found.Add(candidate);
            else if (free is null || candidate.Estimate < free.Estimate)
                free = candidate with { AtBest = Math.Min(candidate.AtBest, free?.AtBest ?? double.PositiveInfinity) };
            else
                free = free with { AtBest = Math.Min(candidate.AtBest, free.AtBest) };
        }
        if (free is not null)
            found.Add(free);
    }

    private Candidate? CandidateFor(int place, int passage, Knowledge known)
    {
        var places = mission.Places;
        var action = new MapAction(known.IsUnknown(passage) ? ActionKind.Check : ActionKind.Wait, passage);
        double least = TollOf(known, passage, mission.Passages[passage].CheckSeconds);
        var (estimate, atBest) = (double.PositiveInfinity, double.PositiveInfinity);
        for (var (arc, end) = places.From(place); arc < end; arc++)
        {
            if (!places.PassagesOf(places[arc]).Contains(passage))
                continue;
            double crossing = drives.To(place).Cost + drives.CostOf(arc);
            double tolls = search.CostOfPassages(arc, other => TollOf(known, other, prices[other]));
            estimate = Math.Min(estimate, crossing + tolls + leg.Priced[places[arc].To]);
            atBest = Math.Min(atBest, crossing + least + leg.Optimistic[places[arc].To]);
        }
        return double.IsFinite(estimate) ? new(place, action, drives.To(place).Cost, estimate, atBest) : null;
    }

    private Candidate Race(in Situation at, List<Candidate> candidates)
    {
        var (budget, race) = (search.Budget, new PairedRace(candidates.Count));
        long until = budget.Work.Now + MostWork;
        Span<double> costs = stackalloc double[candidates.Count];
        for (int number = 0; race.Runners.Count > 1 && budget.Work.Now < until; number++)
        {
            budget.Check();
            var weather = Weather.Numbered(at.Known.GetHashCode(), number);
            if (!rollout.HasWay(at.Place, weather))
                continue;
            foreach (int runner in race.Runners)
            {
                var (place, action, distance, estimate, _) = candidates[runner];
                costs[runner] = action is { } first
                    ? Math.Min(search.Costs.Penalty, distance + rollout.Run(place, first, weather))
                    : estimate;
            }
            race.Add(costs);
            if (race.Samples % Batch == 0)
                race.DropLosers(Confidence, NegligibleShare);
        }
        return candidates[race.Samples < LeastSamples ? 0 : race.Leader];
    }

    /// <summary>
    /// An action at a place, or with none the end of the leg, and its value under the prices and with the best of luck.
    /// </summary>
    private sealed record Candidate(int Place, MapAction? Action, double Distance, double Estimate, double AtBest);
}
