using CoGNeRe.Planning.Kinds.Maps;
using CoGNeRe.Planning.Kinds.Maps.Missions;

namespace CoGNeRe.Solvers.Maps.Navigation;

/// <summary>What to do in a situation that is no goal. Null leaves it undecided.</summary>
internal delegate MapAction? Decider(in Situation at);

/// <summary>
/// Writes a navigator's decisions down as rules, likeliest states first. It always follows a line of outcomes to its end, so each
/// batch of rules adds to the exact chance of reaching the goal.
/// </summary>
internal sealed class RuleWriter(MapSpace space)
{
    /// <summary>The rules may spell this many names together, which is some 5 MB as JSON and 1 MB as stored.</summary>
    private const int MostNames = 400_000;

    /// <summary>What a rule takes besides its passages, counted in names.</summary>
    private const int NamesPerRule = 8;

    private readonly PriorityQueue<StateId, double> open = new([(space.Initial, -1)]);
    private long names;

    public PolicyTable Rules { get; } = new(space);

    /// <summary>Whether there is nothing left to write, or no room for it.</summary>
    public bool IsFinished => open.Count == 0 || names > MostNames;

    /// <summary>Writes lines of a navigator's careful answers for about so much work, and returns how many it finished.</summary>
    public int WriteLines(Navigator navigator, long work)
    {
        var (lines, allowance) = (0, space.Budget.Work.Allow(work));
        MapAction? last = null;
        while (!IsFinished && !allowance.IsSpent)
        {
            if (WriteLine(Decide, isHopeful: false))
                lines++;
            else if (!allowance.IsSpent)
                open.Dequeue();
        }
        return lines;

        // Rules never end in the middle of a drive, from where planning afresh might send the robot back to them for ever.
        MapAction? Decide(in Situation at) =>
            last = allowance.IsSpent && last?.Kind != ActionKind.Move ? null : navigator.Decide(at);
    }

    /// <summary>Writes the line from the likeliest open state. A hopeful line finds every passage open that can be.</summary>
    /// <returns>False if it came to a state that was left undecided, which is then still open.</returns>
    public bool WriteLine(Decider decide, bool isHopeful)
    {
        open.TryDequeue(out var state, out double priority);
        while (!space.IsGoal(state) && Rules[state] == Decision.Undefined)
        {
            var at = space.SituationOf(state);
            if (decide(at) is not { } action)
            {
                open.Enqueue(state, priority);
                return false;
            }
            names += NamesPerRule + at.Known.Known.Count();
            if (space.ChoiceFor(state, action) is not { } choice)
            {
                Rules[state] = Decision.GiveUp;
                break;
            }
            Rules[state] = choice;
            // The first outcome is to arrive, or to find the passage open.
            var next = isHopeful || action.Kind == ActionKind.Move ? space.Outcomes(choice)[0] : space.LikeliestChange(choice);
            priority /= space.LeaveProbability(choice);
            foreach (var (target, probability) in space.Outcomes(choice))
            {
                if (target != state && target != next.Target)
                    open.Enqueue(target, priority * probability);
            }
            (state, priority) = (next.Target, priority * next.Probability);
        }
        return true;
    }
}
