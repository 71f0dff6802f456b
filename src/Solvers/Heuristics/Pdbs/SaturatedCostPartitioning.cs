namespace CoGNeRe.Solvers.Heuristics.Pdbs;

/// <summary>What the values of a <see cref="SaturatedCostPartitioning"/> bound.</summary>
internal enum Measure
{
    /// <summary>The expected finite-penalty cost. The values add up.</summary>
    Cost,

    /// <summary>The cost of any run that reaches a goal. The values add up.</summary>
    Plan,

    /// <summary>The chance of missing the goal. The values' complements multiply.</summary>
    Risk,
}

/// <summary>
/// Abstractions whose values may be combined, because each was solved with what those before it left over.
/// </summary>
/// <remarks>
/// <para>Costs are shared by saturation (Seipp, Keller and Helmert 2020; Klößner et al. 2022): an abstraction takes of each
/// action only what keeps its values consistent. That may be negative, which hands the later ones the cost of undoing the
/// action. Giving up is one more action, of which an abstraction takes its highest value.</para>
/// <para>Goal probabilities multiply if each action stays stochastic in one abstraction only (Klößner et al. 2021). Later ones
/// use its all-outcomes determinisation.</para>
/// </remarks>
internal sealed class SaturatedCostPartitioning
{
    /// <summary>
    /// What is left of a cost below this share of it is rounding. It is dropped, so that free loops are seen as such.
    /// </summary>
    private const double Rounding = 1e-9;

    /// <summary>A dead end is priced at this many times the longest distance, where the penalty has to be shared.</summary>
    private const double DeadEndDistances = 2;

    private readonly PatternTask task;
    private readonly AbstractSolver solver;
    private readonly double[] costs;
    private readonly bool[] isDeterminised;
    private double penalty;

    public SaturatedCostPartitioning(
        PatternTask task, AbstractSolver solver, Measure measure, double[] actionCosts, double penalty)
    {
        (this.task, this.solver, Measure) = (task, solver, measure);
        costs = measure == Measure.Risk ? new double[actionCosts.Length] : [.. actionCosts];
        this.penalty = measure == Measure.Risk ? 1 : penalty;
        isDeterminised = new bool[actionCosts.Length];
        Array.Fill(isDeterminised, measure == Measure.Plan);
        task.Spend(actionCosts.Length);
    }

    public Measure Measure { get; }

    /// <summary>Whether the next abstraction may take all the penalty that is left, leaving none for any after it.</summary>
    public bool SpendsPenalty { get; init; }

    public List<(Abstraction Abstraction, double[] Values)> Parts { get; } = [];

    /// <summary>A total with one more part's value in it.</summary>
    public static double Combine(Measure measure, double total, double value) =>
        total + (measure == Measure.Risk ? value * (1 - total) : value);

    /// <summary>
    /// The total of its parts in a state of the task. This is slow: searches use a <see cref="PdbHeuristic"/>.
    /// </summary>
    public double TotalIn(ulong[] state)
    {
        double total = 0;
        foreach (var (abstraction, values) in Parts)
        {
            task.Spend(40 + (3 * abstraction.Atoms.Length));
            if (abstraction.ImageOf(state) is not (>= 0 and int image))
                return 0;
            total = Combine(Measure, total, values[image]);
        }
        return total;
    }

    /// <summary>
    /// Whether an action is as cheap as its label, and determinised if that is. A label has the best of its actions.
    /// </summary>
    public bool Attains(int action, int label, LabelTerms terms) =>
        costs[action] <= terms.Costs[label] * (1 + Rounding) && isDeterminised[action] == terms.IsDeterminised[label];

    public LabelTerms TermsOf(Abstraction abstraction)
    {
        var terms = new LabelTerms(new double[abstraction.Labels.Count], new bool[abstraction.Labels.Count]);
        for (int label = 0; label < terms.Costs.Length; label++)
        {
            double least = double.PositiveInfinity;
            foreach (int action in abstraction.Actions[label])
            {
                least = costs[action] < least ? costs[action] : least;
                terms.IsDeterminised[label] |= isDeterminised[action];
            }
            terms.Costs[label] = least;
        }
        task.Spend(200 + (3L * abstraction.Actions.Items.Length));
        return terms;
    }

    /// <summary>An abstraction's values under what is left.</summary>
    public double[] Solve(Abstraction abstraction, LabelTerms terms)
    {
        double[] values = solver.Distances(abstraction, terms);
        if (Measure == Measure.Plan)
            return values;
        double cap = penalty;
        if (Measure == Measure.Cost && !SpendsPenalty && values.Contains(double.PositiveInfinity))
            cap = Math.Min(cap, DeadEndDistances * values.Max(value => double.IsFinite(value) ? value : 0));
        solver.Raise(abstraction, terms, values, cap);
        return values;
    }

    /// <summary>Solves an abstraction and adds it, unless it tells nothing.</summary>
    public void Add(Abstraction abstraction) => Add(abstraction, Solve(abstraction, TermsOf(abstraction)));

    /// <summary>
    /// Adds an abstraction with the values that <see cref="Solve"/> has just given it, unless they tell nothing.
    /// </summary>
    public void Add(Abstraction abstraction, double[] values)
    {
        task.Spend(15L * abstraction.Steps.EntryCount);
        if (Measure == Measure.Risk)
        {
            ClaimRandomness(abstraction, values);
        }
        else
        {
            double[] distances = Measure == Measure.Plan ? values : solver.Distances(abstraction, TermsOf(abstraction));
            TakeCosts(abstraction, values);
            penalty = Measure == Measure.Cost ? Math.Max(0, penalty - values.Max()) : penalty;

            // A dead end was solved with only a share of the penalty, but it is a dead end in the real task too.
            values = [.. values.Zip(distances, (value, distance) => double.IsFinite(distance) ? value : distance)];
        }
        if (values.Max() > 0)
            Parts.Add((abstraction, values));
    }

    private void TakeCosts(Abstraction abstraction, double[] values)
    {
        double[] needed = Array.ConvertAll(abstraction.Idles, idles => idles ? 0 : double.NegativeInfinity);
        var transitions = abstraction.Transitions;
        for (int transition = 0; transition < transitions.Length; transition++)
        {
            var (source, label, _, mayStay) = transitions[transition];
            if (double.IsPositiveInfinity(values[source]))
                continue;
            var targets = abstraction.Steps.Columns(transition);
            var probabilities = abstraction.Steps.Weights(transition);
            double drop = Measure == Measure.Cost || mayStay ? 0 : double.NegativeInfinity;
            for (int i = 0; i < targets.Length; i++)
            {
                double difference = values[source] - values[targets[i]];
                drop = Measure == Measure.Cost ? drop + (probabilities[i] * difference) : Math.Max(drop, difference);
            }
            needed[label] = Math.Max(needed[label], drop);
        }
        for (int label = 0; label < needed.Length; label++)
        {
            foreach (int action in abstraction.Actions[label])
            {
                double left = costs[action] - needed[label];
                costs[action] = left >= Rounding * costs[action] ? left : 0;
            }
        }
    }

    /// <summary>An action stays stochastic here, and is determinised later, if an outcome of it may lower the risk.</summary>
    private void ClaimRandomness(Abstraction abstraction, double[] values)
    {
        bool[] isStochastic = new bool[abstraction.Labels.Count];
        var transitions = abstraction.Transitions;
        for (int transition = 0; transition < transitions.Length; transition++)
        {
            foreach (int target in abstraction.Steps.Columns(transition))
                isStochastic[transitions[transition].Label] |= values[target] < values[transitions[transition].Source];
        }
        for (int label = 0; label < isStochastic.Length; label++)
        {
            foreach (int action in isStochastic[label] ? abstraction.Actions[label] : [])
                isDeterminised[action] = true;
        }
    }
}
