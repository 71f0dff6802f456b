using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CoGNeRe.Planning.Kinds.Maps;
using CoGNeRe.Planning.Kinds.Maps.Missions;
using CoGNeRe.Planning.Kinds.Maps.Places;
using CoGNeRe.Solvers.Heuristics.Maps;
using CoGNeRe.Solvers.Maps.Routing;

namespace CoGNeRe.Solvers.Algorithms.Missions;

/// <summary>
/// Where to drive, through what is known to be open, and what to do there. At a goal the action is the default.
/// </summary>
/// <param name="Place">The place, or <see cref="PlaceGraph.Nowhere"/> to give up at once.</param>
/// <param name="Action">A check, a wait or a stop.</param>
/// <param name="Value">The value of taking that action there.</param>
internal readonly record struct Exit(int Place, MapAction Action, double Value);

/// <summary>
/// Solves a mission without a battery exactly, by depth-first branch and bound over what the robot knows. A move changes neither
/// the knowledge nor the stops served, and every other action does so for good. So the search takes a whole drive to the next
/// such action, an <see cref="Exit"/>, as one step, and never meets a cycle. Free checks are taken at once, as they never hurt.
/// </summary>
/// <remarks>
/// With a <see cref="PassageWindow"/>, forgotten passages are taken to be open, and the values are lower bounds. Results are
/// kept, so a search that ran out of work goes on where it was when it is asked again.
/// </remarks>
internal sealed class PassageSearch : IExactSearch
{
    /// <summary>
    /// Rules are merged only where they would be more than this, since a client can look up plain ones by itself.
    /// </summary>
    private const int MostPlainRules = 2000;

    /// <summary>
    /// A value this close to its bound, relatively, has met it. Most of a value may be penalty, so it is tight.
    /// </summary>
    private const double BoundTie = Tolerances.BackupRounding / 10;

    private const int BytesPerEntry = 120, WorkPerEntry = 400;

    private readonly Mission mission;
    private readonly PlaceGraph places;
    private readonly RouteSearch search;
    private readonly Reliability? reliability;
    private readonly PassageMerging? merging;
    private readonly Drives drives;
    private readonly ulong trackedStops;
    private readonly Dictionary<Situation, Entry> entries = [];
    private readonly Dictionary<Knowledge, PortRelaxation> optimistic = [];

    /// <summary>The candidates of all the situations on the search's path, each one's after those of the one before.</summary>
    private readonly List<Candidate> candidates = [];
    private readonly double[] values;
    private readonly int[] firstArcs;
    private Allowance allowance;

    public PassageSearch(Mission mission, CostModel costs, PassageMerging? merging, Budget budget)
    {
        (this.mission, places, this.merging, search) = (mission, mission.Places, merging, new(mission.Places, costs, budget));
        (drives, values, trackedStops) = (new(search), new double[places.Count], new PortSelection(mission, budget).FewStops);
        firstArcs = new int[places.Count];
        var ends = places.PlacesAt(mission.Goals).Select(place => (place, 0.0));
        search.Fill(values, ends, passage => mission.ForGood.IsOpen(passage) ? double.PositiveInfinity : 0, null);
        // Where some way is open in every weather, the chance that none is would be 0 nearly everywhere.
        reliability = mission.Goals.Count > 0 && double.IsInfinity(values[mission.Start.Place]) ? new(mission, budget) : null;
    }

    public RouteSearch Search => search;

    /// <summary>The chance that no way to a goal is open from the start, or 0 if that is not worked out.</summary>
    public double LeastRisk => EntryAt(Merged(mission.Start)).Risk;

    private double Penalty => search.Costs.Penalty;

    /// <exception cref="InsufficientExecutionStackException">The search went too deep.</exception>
    public double? TrySolve(long work)
    {
        allowance = search.Budget.Work.Allow(work);
        candidates.Clear();
        // This can take longer than any search. Once it is known for the start, most other situations find their part of it.
        if (reliability?.RiskAt(mission.Start.Place, mission.Start.Known, allowance) is double.NaN)
            return null;
        return Solve(Merged(mission.Start), double.PositiveInfinity) is var value && double.IsNaN(value) ? null : value;
    }

    public PolicyTable? Policy(SolveContext context)
    {
        var plain = new SolvedRules(this, (MapSpace)context.Space);
        if (merging is null)
            return plain.TryWrite(int.MaxValue);
        var space = new MapSpace(mission, context.Budget, merging);
        if (new SolvedRules(this, space).TryWrite(int.MaxValue) is not { } merged)
            return null;
        // Rules that a reader would take for ones of another merging have to be spelled out in full.
        var known = Enumerable.Range(0, space.StateCount).Select(state => new StateId(state))
            .Where(state => merged[state] != Decision.Undefined).Select(state => space.SituationOf(state).Known);
        bool isReadable = PassageMerging.Behind(mission, known).GetType() == merging.GetType();
        return plain.TryWrite(isReadable ? MostPlainRules : int.MaxValue) ?? (isReadable ? merged : null);
    }

    /// <summary>The best exit and the value of a situation that the solved policy can come to by any action but a move.</summary>
    public (Exit Exit, double Value) BestAt(in Situation at)
    {
        var key = Merged(at);
        allowance = search.Budget.Work.Allow(long.MaxValue);
        double value = Solve(key, double.PositiveInfinity);
        return (entries[key].Exit, value);
    }

    private Situation Merged(in Situation at)
    {
        search.Budget.Work.Add(merging is null ? 0 : WorkPerEntry);
        return merging is null ? at : at with { Known = merging.Merge(at.Place, at.Known) };
    }

    /// <summary>
    /// The exact value if that is below the cutoff, and otherwise a lower bound that is not. NaN once out of work.
    /// </summary>
    private double Solve(in Situation at, double cutoff)
    {
        var entry = EntryAt(at);
        if (entry.IsExact || entry.Value >= cutoff)
            return entry.Value;
        if (allowance.IsSpent)
            return double.NaN;
        RuntimeHelpers.EnsureSufficientExecutionStack();
        search.Budget.Check();
        int first = candidates.Count;
        AddCandidates(at, entry);
        var (best, exit, leastCut) = (Penalty, new Exit(PlaceGraph.Nowhere, default, Penalty), Penalty);
        int end = candidates.Count, solved = 0;
        for (int i = first; i < end && best > entry.Value * (1 + BoundTie); i++)
        {
            var candidate = candidates[i];
            // The drive's cost counts a failure as the whole penalty, but only what it takes from the value there is lost.
            double toBeat = Math.Min(best, cutoff), driving = candidate.Drive.Cost * (1 - (places.IsSafe ? 0 : toBeat / Penalty));
            double limit = toBeat - driving, value = candidate.Bound >= limit ? candidate.Bound : ValueOf(at, candidate, limit);
            if (double.IsNaN(value))
                return value;
            bool isCut = value >= limit;
            candidates[i] = candidate with { Bound = value, IsSolved = !isCut };
            (leastCut, solved) = isCut
                ? (Math.Min(leastCut, Math.Max(toBeat, places.IsSafe ? value + driving : 0)), solved)
                : (leastCut, solved + 1);
            if (!isCut && candidate.Drive.Before(value) < best)
                (best, exit) = (candidate.Drive.Before(value), new(candidate.Place, candidate.Action, value));
        }
        if (!places.IsSafe && solved > 0)
            (best, exit) = BestDrive(at, first);
        candidates.RemoveRange(first, end - first);
        bool isExact = best < cutoff || best <= leastCut;
        return (entries[at] = entry with { Value = isExact ? best : Math.Max(cutoff, leastCut), IsExact = isExact, Exit = exit })
            .Value;
    }

    /// <summary>
    /// Where moves can fail, the best drive depends on the value at its end, so it is searched for backwards from those.
    /// </summary>
    private (double Value, Exit Exit) BestDrive(in Situation at, int first)
    {
        var solved = candidates[first..].FindAll(candidate => candidate.IsSolved);
        search.Fill(
            values, solved.Select(candidate => (candidate.Place, candidate.Bound)), TollsAt(at), firstArcs, until: at.Place);
        search.Budget.Work.Add(RouteSearch.WorkPerArc * places.Arcs.Length);
        int place = at.Place;
        while (firstArcs[place] != RouteSearch.NoArc)
            place = places[firstArcs[place]].To;
        var chosen = solved.Where(candidate => candidate.Place == place).MinBy(candidate => candidate.Bound);
        return (values[at.Place], new(values[at.Place] < Penalty ? place : PlaceGraph.Nowhere, chosen.Action, chosen.Bound));
    }

    /// <summary>As <see cref="Solve"/>, for an action.</summary>
    private double ValueOf(in Situation origin, in Candidate candidate, double cutoff)
    {
        var (at, action) = (origin with { Place = candidate.Place }, candidate.Action);
        if (action == default)
            return 0;
        double cost = search.Costs.CostWeight * mission.SecondsOf(action, at);
        double blocked = action.Kind == ActionKind.Check ? mission.Passages[action.Subject].BlockedProbability : 0;
        if (blocked is 0 or 1)
        {
            double after = Solve(Merged(mission.After(action, at, findsOpen: blocked == 0)), cutoff - cost);
            return after < cutoff - cost ? cost + after : Math.Max(cutoff, cost + after);
        }
        // Each outcome is cut off at the value which, with the other at its bound, would bring the check to the cutoff.
        var (ifOpen, ifBlocked) = (Merged(mission.After(action, at)), Merged(mission.After(action, at, findsOpen: false)));
        double bound = cost + (blocked * EntryAt(ifBlocked).Value), limit = (cutoff - bound) / (1 - blocked);
        double whenOpen = Solve(ifOpen, limit);
        if (!(whenOpen < limit))
            return Math.Max(cutoff, bound + ((1 - blocked) * whenOpen));
        bound = cost + ((1 - blocked) * whenOpen);
        limit = (cutoff - bound) / blocked;
        double whenBlocked = Solve(ifBlocked, limit), value = bound + (blocked * whenBlocked);
        return whenBlocked < limit ? value : Math.Max(cutoff, value);
    }

    private Entry EntryAt(in Situation at)
    {
        if (entries.TryGetValue(at, out var entry))
            return entry;
        search.Budget.Work.Add(WorkPerEntry);
        search.Budget.Charge(BytesPerEntry + at.Known.Bytes);
        double hopeful = OptimisticAt(at.Known).ValueOf(at);
        bool isOver = hopeful >= Penalty || mission.IsGoal(at);
        double risk = isOver ? 0 : reliability?.RiskAt(at.Place, WithForgottenOpen(at.Known)) ?? 0;
        return entries[at] =
            new(BoundOf(hopeful, risk), risk, isOver, new(mission.IsGoal(at) ? at.Place : PlaceGraph.Nowhere, default, 0));
    }

    /// <summary>
    /// In weathers with no way through the robot pays the penalty, and in the others at least the optimistic value.
    /// </summary>
    private double BoundOf(double hopeful, double risk) =>
        hopeful >= Penalty ? Penalty : (risk * Penalty) + ((1 - risk) * hopeful);

    private PortRelaxation OptimisticAt(Knowledge known)
    {
        var blocked = known.BlockedWithin(mission.ForGood);
        if (optimistic.TryGetValue(blocked, out var relaxation))
            return relaxation;
        search.Budget.Work.Add((1 + (2 * BitOperations.PopCount(trackedStops))) * RouteSearch.WorkPerArc * places.Arcs.Length);
        return optimistic[blocked] = new(mission, search, [], trackedStops, blocked);
    }

    private Knowledge WithForgottenOpen(Knowledge known) => merging?.WithForgottenOpen(known) ?? known;

    private PassageCost TollsAt(in Situation at)
    {
        var usable = WithForgottenOpen(at.Known);
        return passage => usable.IsOpen(passage) ? 0 : double.PositiveInfinity;
    }

    /// <summary>
    /// Adds the exits of a situation, most promising first. If there is a free check on the spot, no other exit is better, and
    /// only a drive to a goal is added beside it, since that may spare the check.
    /// </summary>
    private void AddCandidates(in Situation at, in Entry entry)
    {
        var (first, known, hopeful) = (candidates.Count, WithForgottenOpen(at.Known), OptimisticAt(at.Known));
        var reached = drives.From(at.Place, known);
        int free = BestFreeCheck(at, known, hopeful);
        if (free >= 0)
            Add(at, new(ActionKind.Check, free), hopeful, entry.Risk);
        foreach (int place in reached)
        {
            if (mission.IsGoal(place, at.Done))
                candidates.Add(new(place, default, drives.To(place), 0, drives.To(place).Cost));
            else if (free < 0)
                AddActionsAt(at with { Place = place }, known, hopeful, entry.Risk);
        }
        CollectionsMarshal.AsSpan(candidates)[first..].Sort();
    }

    private void AddActionsAt(in Situation there, Knowledge known, PortRelaxation hopeful, double risk)
    {
        for (ulong stops = mission.StopsAt(there.Place); stops != 0; stops &= stops - 1)
        {
            if (BitOperations.TrailingZeroCount(stops) is var stop && mission.IsDue(stop, there.Done))
                Add(there, new(ActionKind.Serve, stop), hopeful, risk);
        }
        int free = BestFreeCheck(there, known, hopeful);
        foreach (int passage in free >= 0 ? new(in free) : places.PassagesAt(there.Place))
        {
            if (known.IsUnknown(passage) || (known.IsBlocked(passage) && !mission.ForGood.IsOpen(passage)))
                Add(there, new(known.IsUnknown(passage) ? ActionKind.Check : ActionKind.Wait, passage), hopeful, risk);
        }
    }

    /// <summary>The most promising passage that can be checked for nothing at a place, or -1.</summary>
    private int BestFreeCheck(in Situation there, Knowledge known, PortRelaxation hopeful)
    {
        var (best, least) = (-1, double.PositiveInfinity);
        foreach (int passage in places.PassagesAt(there.Place))
        {
            if (known.IsUnknown(passage) && mission.Passages[passage].CheckSeconds == 0
                && Crossing(there, passage, hopeful) is var value && (best < 0 || value < least))
            {
                (best, least) = (passage, value);
            }
        }
        return best;
    }

    /// <summary>
    /// What crossing a passage would be worth. It orders the search but is no bound, since a check may only inform.
    /// </summary>
    private double Crossing(in Situation there, int passage, PortRelaxation hopeful)
    {
        double least = double.PositiveInfinity;
        for (var (arc, end) = places.From(there.Place); arc < end; arc++)
        {
            if (places.PassagesOf(places[arc]).Contains(passage))
                least = Math.Min(least, drives.CostOf(arc) + hopeful.ValueOf(there with { Place = places[arc].To }));
        }
        return least;
    }

    private void Add(in Situation there, MapAction action, PortRelaxation hopeful, double risk)
    {
        var after = action.Kind == ActionKind.Serve ? mission.After(action, there) : there;
        double cost = search.Costs.CostWeight * mission.SecondsOf(action, there), rest = hopeful.ValueOf(after);
        double promise = action.Kind == ActionKind.Serve ? rest : Crossing(there, action.Subject, hopeful);
        var drive = drives.To(there.Place);
        candidates.Add(new(there.Place, action, drive, cost + BoundOf(rest, risk), drive.Cost + cost + promise));
    }

    /// <summary>What is known of a situation: its value or a lower bound, and the chance that no way is open.</summary>
    private readonly record struct Entry(double Value, double Risk, bool IsExact, Exit Exit);

    /// <summary>An exit, with a lower bound on the value of its action, which is exact once it is solved.</summary>
    private readonly record struct Candidate(int Place, MapAction Action, Drive Drive, double Bound, double Promise)
        : IComparable<Candidate>
    {
        public bool IsSolved { get; init; }

        /// <summary>Of equally promising exits, a drive to a goal comes first.</summary>
        public int CompareTo(Candidate other) =>
            Promise != other.Promise ? Promise.CompareTo(other.Promise) : Action.Number.CompareTo(other.Action.Number);
    }
}
