using CoGNeRe.Planning.Graphs;
using CoGNeRe.Planning.Kinds.Ppddl.Grounding;
using CoGNeRe.Planning.Kinds.Ppddl.States;
using CoGNeRe.Solvers.Lp;

namespace CoGNeRe.Solvers.Heuristics.OperatorCounting;

/// <summary>
/// The LP of regrouped operator counting (Trevizan, Thiébaux and Haslum 2017), with landmark constraints. A variable x(a) is how
/// often an action is taken in expectation, and z is the goal probability. It minimises Σ cost(a)·x(a) + D·(1 − z) subject to:
/// <list type="bullet">
/// <item>an atom's value now, plus the most that the actions change it by, is at least z if the goal needs it, else 0;</item>
/// <item>its value now, plus the least that they change it by, is at most 1 − z if the goal excludes it, else 1;</item>
/// <item>the actions of a landmark that holds now are expected to succeed at least z times.</item>
/// </list>
/// A state only sets the right-hand sides. So HiGHS starts from the last basis, and each dual solution bounds every state.
/// </summary>
internal sealed class CountingProgram : IDisposable
{
    /// <summary>Duals below this share of the largest are the solver's noise.</summary>
    private const double Noise = 1e-11;

    private readonly LinearProgram program;
    private readonly IReadOnlyList<Landmark> landmarks;
    private readonly int atomCount;
    private readonly double[] costs;

    /// <summary>
    /// By action, its entries. Row 2p is atom p's first constraint and 2p + 1 its second; the landmarks follow.
    /// </summary>
    private readonly SparseRows columns;

    /// <summary>By row, whether z is in it.</summary>
    private readonly bool[] countsGoal;

    /// <summary>By row, whether it is left out, because its atom is not tracked.</summary>
    private readonly bool[] isVoid;
    private readonly double[] lower, upper;
    private readonly Budget budget;

    public CountingProgram(
        PreparedTask prepared, double[] costs, double penalty, IReadOnlyList<Landmark> landmarks, Budget parent)
    {
        var task = prepared.Task;
        var mutexes = prepared.MutexesWithin(parent);
        (this.costs, this.landmarks, atomCount, budget) = (costs, landmarks, task.AtomCount, new(parent, CancellationToken.None));
        int rows = (2 * atomCount) + landmarks.Count;
        (countsGoal, isVoid, lower, upper) = (new bool[rows], new bool[rows], new double[rows], new double[rows]);
        Array.Fill(upper, double.PositiveInfinity);
        Array.Fill(countsGoal, true, 2 * atomCount, landmarks.Count);
        var changes = new NetChanges(mutexes);
        for (int atom = 0; atom < atomCount; atom++)
        {
            isVoid[2 * atom] = isVoid[(2 * atom) + 1] = !mutexes.IsTracked(task, atom);
            if (!isVoid[2 * atom] && changes.ValueBefore(task.Goal, atom) is { } value)
                countsGoal[Literal.Of(atom, value)] = true;
        }
        columns = Tabulate(task, changes, mutexes);
        program = new(budget, SolveCounters.Current ?? new());
        try
        {
            Load(penalty);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>About what building it and all its solves have taken, in the units of the <see cref="WorkClock"/>.</summary>
    public long Work { get; private set; }

    /// <summary>The potential function that is highest in a state, or null if HiGHS gives none that passes the check.</summary>
    public Potential? Solve(ReadOnlySpan<ulong> state, long mostWork)
    {
        for (int atom = 0; atom < atomCount; atom++)
            (lower[2 * atom], lower[(2 * atom) + 1]) = Bits.Has(state, atom) ? (-1, 0) : (0, -1);
        for (int i = 0; i < landmarks.Count; i++)
            lower[(2 * atomCount) + i] = landmarks[i].HoldsIn(state) ? 0 : -1;
        long workPerPivot = 3000 + (20L * lower.Length) + (2L * columns.EntryCount);
        program.Configure("simplex_iteration_limit", (int)Math.Clamp(mostWork / workPerPivot, lower.Length, int.MaxValue));
        program.SetRowBounds(lower, upper);
        var status = program.Solve(Simplex.Dual);
        Work += 100_000 + (150L * costs.Length) + (20L * columns.EntryCount) + (program.Pivots * workPerPivot);
        return status == LpStatus.Optimal && Verified(program.Duals.ToArray()) is { } duals ? PotentialOf(duals) : null;
    }

    public void Dispose()
    {
        program.Dispose();
        budget.Release(budget.ChargedBytes);
    }

    private SparseRows Tabulate(GroundTask task, NetChanges changes, Mutexes mutexes)
    {
        var memberships = landmarks
            .SelectMany((landmark, i) => landmark.Actions.Select(entry => (entry.Action, Row: (2 * atomCount) + i, entry.Chance)))
            .ToLookup(entry => entry.Action);
        var table = new SparseRows(budget);
        for (int action = 0; action < task.Actions.Length; action++, table.EndRow())
        {
            budget.Check();
            if (!mutexes.Allow(task.Actions[action].Precondition.Literals))
                continue;
            foreach (var (atom, least, most) in changes.Of(task.Actions[action]).Where(change => !isVoid[2 * change.Atom]))
            {
                if (most != 0)
                    table.Add(2 * atom, most);
                if (least != 0)
                    table.Add((2 * atom) + 1, -least);
            }
            foreach (var (_, row, chance) in memberships[action])
                table.Add(row, chance);
        }
        Work += 400_000 + (1000L * task.Actions.Length) + (150L * table.EntryCount);
        return table;
    }

    private void Load(double penalty)
    {
        for (int row = 0; row < lower.Length; row++)
            program.AddRow(0, double.PositiveInfinity);
        for (int action = 0; action < costs.Length; action++)
        {
            var rows = columns.Columns(action);
            for (int i = 0; i < rows.Length; i++)
                program.AddEntry(rows[i], columns.Weights(action)[i]);
            if (rows.Length > 0)
                program.EndColumn(costs[action]);
        }
        for (int row = 0; row < lower.Length; row++)
        {
            if (countsGoal[row])
                program.AddEntry(row, -1);
        }
        program.EndColumn(-penalty, upper: 1);
    }

    /// <summary>
    /// Duals under which no action is worth more than it costs, which is all that admissibility needs. HiGHS meets that only
    /// within its tolerance, so they are checked here and scaled down if need be. Null if a free action is left with a gain.
    /// </summary>
    private double[]? Verified(double[] duals)
    {
        double least = Noise * duals.DefaultIfEmpty().Max(), scale = 1;
        for (int row = 0; row < duals.Length; row++)
            duals[row] = duals[row] > least && !isVoid[row] ? duals[row] : 0;
        for (int action = 0; action < costs.Length; action++)
        {
            double worth = 0, size = 0;
            var rows = columns.Columns(action);
            var weights = columns.Weights(action);
            for (int i = 0; i < rows.Length; i++)
                (worth, size) = (worth + (weights[i] * duals[rows[i]]), size + Math.Abs(weights[i] * duals[rows[i]]));
            if (worth > costs[action] + (Tolerances.BackupRounding * size))
                scale = Math.Min(scale, costs[action] / worth);
        }
        return scale > 0 ? Array.ConvertAll(duals, dual => scale * dual) : null;
    }

    private Potential PotentialOf(double[] duals)
    {
        double[] weights = new double[atomCount];
        double goal = 0, credit = 0;
        for (int atom = 0; atom < atomCount; atom++)
        {
            var (whileTrue, whileFalse) = (duals[2 * atom], duals[(2 * atom) + 1]);
            goal += (countsGoal[2 * atom] ? whileTrue : 0) + (countsGoal[(2 * atom) + 1] ? whileFalse : 0);
            (weights[atom], credit) = (whileTrue - whileFalse, credit + whileFalse);
        }
        var worths = landmarks.Select((landmark, i) => (landmark, Worth: duals[(2 * atomCount) + i]));
        return new(goal, [.. worths.Where(part => part.Worth > 0)], credit, weights);
    }
}
