using System.Runtime.CompilerServices;
using CoGNeRe.Planning.Kinds.Maps.Missions;

namespace CoGNeRe.Solvers.Algorithms.Missions;

/// <summary>
/// The chance that no way to a goal is open, which no policy can beat. It is found by factoring: take a passage at the edge of
/// what the robot can reach, and average over its being open and blocked. What lies inside the reached part no longer matters, so
/// many cases share one result.
/// </summary>
internal sealed class Reliability(Mission mission, Budget budget)
{
    private const int BytesPerEntry = 80, WorkPerArc = 10;
    private const char Outside = '.', Reached = 'r', Open = 'o', Blocked = 'b', Unknown = '?';

    private readonly Dictionary<string, double> risks = [];

    /// <summary>A letter for each place, and then one for each passage that leads to a place outside.</summary>
    private readonly char[] key = new char[mission.Places.Count + mission.Passages.Count];
    private readonly List<int> reached = [];

    /// <summary>Passages that can be waited for count as open. NaN if the allowance is spent first.</summary>
    public double RiskAt(int place, Knowledge known, Allowance? allowance = null)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        budget.Work.Add(WorkPerArc * mission.Places.Arcs.Length);
        if (Reaches(place, known))
            return 0;
        int next = Spell(known);
        if (next < 0)
            return 1;
        if (risks.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(key, out double risk))
            return risk;
        if (allowance?.IsSpent == true)
            return double.NaN;
        budget.Check();
        var (spelled, blocked) = (new string(key), mission.Passages[next].BlockedProbability);
        risk = blocked < 1 ? (1 - blocked) * RiskAt(place, known.With(next, isOpen: true), allowance) : 0;
        if (blocked > 0 && !double.IsNaN(risk))
            risk += blocked * RiskAt(place, known.With(next, isOpen: false), allowance);
        if (double.IsNaN(risk))
            return risk;
        budget.Charge(BytesPerEntry + (key.Length * sizeof(char)));
        return risks[spelled] = risk;
    }

    private char StatusOf(int passage, Knowledge known) =>
        known.IsOpen(passage) || !mission.ForGood.IsOpen(passage) ? Open : known.IsBlocked(passage) ? Blocked : Unknown;

    /// <summary>Blocked if any of an arc's passages is, and otherwise unknown if any is, which is then given too.</summary>
    private (char Status, int Passage) StatusOfArc(int arc, Knowledge known)
    {
        var result = (mission.Places[arc].Arrival > 0 ? Open : Blocked, -1);
        foreach (int passage in result.Item1 == Open ? mission.Places.PassagesOf(mission.Places[arc]) : [])
        {
            if (StatusOf(passage, known) == Blocked)
                return (Blocked, -1);
            result = StatusOf(passage, known) == Unknown ? (Unknown, passage) : result;
        }
        return result;
    }

    /// <summary>Whether a goal can be reached through what is open. If not, the key marks all the places that can.</summary>
    private bool Reaches(int start, Knowledge known)
    {
        Array.Fill(key, Outside);
        reached.Clear();
        reached.Add(start);
        key[start] = Reached;
        for (int next = 0; next < reached.Count; next++)
        {
            if (mission.IsGoal(reached[next], mission.AllStops))
                return true;
            for (var (arc, end) = mission.Places.From(reached[next]); arc < end; arc++)
            {
                if (mission.Places[arc].To is var to && key[to] == Outside && StatusOfArc(arc, known).Status == Open)
                {
                    key[to] = Reached;
                    reached.Add(to);
                }
            }
        }
        return false;
    }

    /// <summary>
    /// Completes the key, and returns an unknown passage that leads out of the reached part, or -1 if none does.
    /// </summary>
    private int Spell(Knowledge known)
    {
        var (places, next) = (mission.Places, -1);
        for (int arc = 0; arc < places.Arcs.Length; arc++)
        {
            if (!places[arc].HasPassages || key[places[arc].To] == Reached)
                continue;
            foreach (int passage in places.PassagesOf(places[arc]))
                key[places.Count + passage] = StatusOf(passage, known);
            if (key[places[arc].From] == Reached && StatusOfArc(arc, known) is (Unknown, var unknown))
                next = unknown;
        }
        return next;
    }
}
