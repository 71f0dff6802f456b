using CoGNeRe.Planning.Kinds.Ppddl.Grounding;

namespace CoGNeRe.Solvers.Heuristics.Pdbs;

/// <summary>What a pattern takes in when a precondition turns out to be false.</summary>
internal enum Growth
{
    /// <summary>The true atom that stands in its way, if there is one. This keeps long chains of obstacles small.</summary>
    Obstacle,

    /// <summary>The whole variable that it is a value of.</summary>
    Variable,

    /// <summary>The atom itself. This suits a task where it can be made true in many ways, all of them costly.</summary>
    Need,
}

/// <summary>
/// Grows a pattern by counterexamples (Rovner, Sievers and Helmert 2019; Klößner et al. 2022): it follows the abstraction's best
/// policy in the real task, and adds the atoms at which that first goes wrong.
/// </summary>
internal sealed class PatternCegar(PatternTask task, Random random)
{
    /// <summary>How many trials are compared, and how many are run before a policy counts as flawless.</summary>
    private const int Trials = 6, MostTrials = 32;
    private const int LongestTrial = 400;

    /// <summary>Values that differ by less than this share, or by less than this amount, are taken to tie.</summary>
    private const double Tie = 1e-7, Noise = 1e-12;

    /// <summary>Once a pattern is of use, it may take this many times its work so far to get better.</summary>
    private const int Patience = 8;

    /// <summary>A variable this large, such as a place on a map, is taken whole once this many of its atoms are in.</summary>
    private const int LargeVariable = 40, AtomsBeforeWhole = 6;

    private readonly GroundTask ground = task.Ground;
    private readonly List<int> flaws = [];

    /// <summary>
    /// Of the abstractions that refining <paramref name="seed"/> gives within the work, the first with the highest value at
    /// the start under what <paramref name="partition"/> has left, with its values. Null if none is above 0 there.
    /// </summary>
    public (Abstraction Abstraction, double[] Values)? Refine(
        int[] seed, SaturatedCostPartitioning partition, Growth growth, long mostWork)
    {
        (Abstraction Abstraction, double[] Values)? best = null;
        long began = task.Work, limit = began + mostWork;

        // Building gets half of what is left, since solving takes about as long again.
        for (int[] atoms = seed; Abstraction.TryBuild(task, atoms, (limit - task.Work) / 2) is { } abstraction;)
        {
            var terms = partition.TermsOf(abstraction);
            double[] values = partition.Solve(abstraction, terms);
            int[] grown = Grow(new(abstraction, partition, terms, values), growth);
            if (values[0] > (best?.Values[0] ?? 0) + (Tie * values.Max()))
            {
                best?.Abstraction.Discard();
                best = (abstraction, values);
                limit = partition.SpendsPenalty ? limit : began + Math.Min(mostWork, Patience * (task.Work - began));
            }
            else
            {
                abstraction.Discard();
            }
            if (grown.Length == atoms.Length)
                break;
            atoms = grown;
        }
        return best;
    }

    /// <summary>
    /// The pattern with one more flaw mended. For cost that is the flaw of the trial that got furthest, since the others may only
    /// have broken a tie badly. For risk it is the first found, since that follows a bad outcome.
    /// </summary>
    private int[] Grow(Solved solved, Growth growth)
    {
        int[] atoms = solved.Abstraction.Atoms;
        bool[] isBest = BestTransitions(solved);
        int[] steps = StepsToGoal(solved.Abstraction, isBest);
        (int Literal, ulong[] State, int StepsLeft)? chosen = null;
        int compared = solved.Partition.Measure == Measure.Risk ? 1 : Trials;
        for (int trial = 0; trial < (chosen is null ? MostTrials : compared); trial++)
        {
            ulong[] state = Follow(solved, isBest, steps, ground.Initial);
            flaws.RemoveAll(literal => atoms.Contains(Literal.Atom(literal)) || !task.IsUsable(Literal.Atom(literal)));
            int left = flaws.Count == 0 ? int.MaxValue : steps[solved.Abstraction.ImageOf(state)];
            if (left < (chosen?.StepsLeft ?? int.MaxValue))
                chosen = (flaws[random.Next(flaws.Count)], state, left);
        }
        return chosen is var (flaw, where, _) ? [.. atoms.Union(AtomsToAdd(flaw, where, atoms, growth)).Order()] : atoms;
    }

    private int[] AtomsToAdd(int literal, ulong[] state, int[] pattern, Growth growth)
    {
        int atom = Literal.Atom(literal);
        var groups = task.GroupsOf(atom);
        if (growth == Growth.Variable)
            return groups[random.Next(groups.Count)];
        int[]? whole =
            groups.Find(atoms => atoms.Length >= LargeVariable && atoms.Intersect(pattern).Count() >= AtomsBeforeWhole);
        if (whole is not null)
            return whole;
        if (growth == Growth.Need || Bits.Has(state, atom))
            return [atom];
        int[] obstacles =
            [.. groups.SelectMany(group => group).Where(other => Bits.Has(state, other) && !pattern.Contains(other))];
        return obstacles.Length == 0 ? [atom] : [obstacles.MinBy(other => task.Changers[other].Length)];
    }

    private bool[] BestTransitions(Solved solved)
    {
        var (abstraction, _, terms, values) = solved;
        bool[] isBest = new bool[abstraction.Transitions.Length];
        double[] worth = new double[isBest.Length];
        for (int state = 0; state < values.Length; state++)
        {
            // The values may not have converged, so a transition is measured against its rivals.
            int first = abstraction.FirstTransition(state), end = abstraction.FirstTransition(state + 1);
            double least = double.MaxValue / 2;
            for (int transition = first; transition < end; transition++)
                least = Math.Min(least, worth[transition] = AbstractSolver.ValueOf(abstraction, transition, terms, values));
            for (int transition = first; transition < end; transition++)
                isBest[transition] = worth[transition] <= (least * (1 + Tie)) + Noise;
        }
        task.Spend(35L * isBest.Length);
        return isBest;
    }

    /// <summary>By state, how few best transitions can lead to a goal. Following these down never circles among ties.</summary>
    private static int[] StepsToGoal(Abstraction abstraction, bool[] isBest)
    {
        int[] steps = Array.ConvertAll(abstraction.IsGoal, isGoal => isGoal ? 0 : int.MaxValue);
        var pending = new Queue<int>(Enumerable.Range(0, steps.Length).Where(state => steps[state] == 0));
        while (pending.TryDequeue(out int state))
        {
            foreach (int transition in abstraction.Arrivals[state])
            {
                int source = abstraction.Transitions[transition].Source;
                if (!isBest[transition] || steps[source] != int.MaxValue)
                    continue;
                steps[source] = steps[state] + 1;
                pending.Enqueue(source);
            }
        }
        return steps;
    }

    /// <summary>
    /// Follows the policy for one trial. Returns the state where it stops, with the literals to blame in <see cref="flaws"/>.
    /// </summary>
    private ulong[] Follow(Solved solved, bool[] isBest, int[] steps, ulong[] state)
    {
        var abstraction = solved.Abstraction;
        flaws.Clear();
        int image = abstraction.ImageOf(state);
        for (int step = 0; step < LongestTrial && image >= 0 && steps[image] != int.MaxValue; step++)
        {
            if (abstraction.IsGoal[image])
            {
                CollectUnmet(ground.Goal, state);
                break;
            }
            var (transition, action) = NearestAction(solved, isBest, steps, image, state);
            if (action < 0)
                break;
            CollectUnmet(ground.Actions[action].Precondition, state);
            if (!ground.Actions[action].Precondition.Holds(state))
                break;
            ulong[] next = ground.SampleSuccessor(action, state, random);
            int nextImage = abstraction.ImageOf(next);
            var taken = abstraction.Transitions[transition];
            if (nextImage == image ? !taken.MayStay : !abstraction.Steps.Columns(transition).Contains(nextImage))
            {
                flaws.AddRange(abstraction.Labels[taken.Label].Context.Select(atom => Literal.Of(atom, !Bits.Has(state, atom))));
                break;
            }
            (state, image) = (next, nextImage);
        }
        return state;
    }

    /// <summary>Of the actions that stand for a best step towards the goal, one that lacks the fewest preconditions.</summary>
    private (int Transition, int Action) NearestAction(Solved solved, bool[] isBest, int[] steps, int image, ulong[] state)
    {
        var (abstraction, partition, terms, _) = solved;
        var (nearest, fewest, rivals) = ((-1, -1), int.MaxValue, 0);
        int end = abstraction.FirstTransition(image + 1);
        for (int transition = abstraction.FirstTransition(image); transition < end; transition++)
        {
            bool advances = false;
            foreach (int target in abstraction.Steps.Columns(transition))
                advances |= isBest[transition] && steps[target] < steps[image];
            int label = abstraction.Transitions[transition].Label;
            foreach (int action in advances ? abstraction.Actions[label] : [])
            {
                task.Spend(50);
                if (!partition.Attains(action, label, terms))
                    continue;
                CollectUnmet(ground.Actions[action].Precondition, state);
                (fewest, rivals) = flaws.Count < fewest ? (flaws.Count, 0) : (fewest, rivals);
                if (flaws.Count == fewest && random.Next(++rivals) == 0)
                    nearest = (transition, action);
                flaws.Clear();
            }
        }
        task.Spend(600);
        return nearest;
    }

    private void CollectUnmet(Condition condition, ulong[] state)
    {
        foreach (int literal in condition.Literals)
        {
            if (!Literal.Holds(literal, state))
                flaws.Add(literal);
        }
        foreach (var alternatives in condition.Disjunctions)
        {
            if (Array.Exists(alternatives, alternative => alternative.Holds(state)))
                continue;
            foreach (var alternative in alternatives)
                CollectUnmet(alternative, state);
        }
    }

    private sealed record Solved(Abstraction Abstraction, SaturatedCostPartitioning Partition, LabelTerms Terms, double[] Values);
}
