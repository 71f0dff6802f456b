using CoGNeRe.Solvers.Heuristics;
using CoGNeRe.Solvers.Scheduling;
using CoGNeRe.Solvers.Search;

namespace CoGNeRe.Solvers.Algorithms.Baselines;

/// <summary>
/// What value iteration, RTDP, LRTDP and iLAO* share. Each only decides which states to back up. Their values start
/// from an admissible heuristic and only rise, so the initial state's is a bound throughout.
/// </summary>
/// <remarks>
/// A small residual proves nothing: in a free loop any value has none. So when an algorithm's own stopping rule fires, the
/// greedy envelope is solved exactly. That either proves the policy optimal, or raises the values out of the trap and
/// the algorithm goes on, much as in FRET (Kolobov and others, 2011).
/// </remarks>
internal sealed class ValueSearch
{
    /// <summary>The ε of ε-consistency, relative to the value. The exact solve supplies the remaining digits.</summary>
    private const double Epsilon = 1e-5;

    /// <summary>
    /// After this many exact solves that leave the bound where it was, the values are taken to be on a plateau.
    /// </summary>
    private const int MostStalls = 3;

    /// <summary>
    /// In a loop that is rarely left, values creep up for longer than anyone can wait. So the envelope is also solved exactly
    /// after this many backups for each state, and a few more, have met no new state.
    /// </summary>
    private const int MostIdleBackups = 200, SpareStates = 100;

    private readonly SolveContext context;
    private readonly HeuristicSchedule? schedule;
    private readonly SubMdpSolver exact;
    private readonly ReducedCostExpansion expansion;
    private readonly OfferPace pace;

    /// <summary>All states of past exact solves. It only grows, so the search cannot swing between two traps.</summary>
    private readonly StateIndex region;
    private readonly StateIndex envelope;
    private int stalls;
    private long states, backups, idleBackups;

    /// <summary>Without a <paramref name="heuristic"/>, it follows the same schedule as the default algorithm.</summary>
    public ValueSearch(SolveContext context, IHeuristic? heuristic = null)
    {
        this.context = context;
        Values = new(context.Space, context.Costs(), heuristic ?? (schedule = new(context.Space, context.Costs())));
        exact = new(Values, precision: 0);
        expansion = new(Values);
        pace = new(context);
        (region, envelope) = (new(context.Space), new(context.Space));
    }

    public LowerBound Values { get; }

    private double Bound => Values[context.Space.Initial];

    /// <summary>
    /// Backs up a state that is no goal, and returns whether it had been backed up before and was ε-consistent.
    /// </summary>
    public bool Backup(StateId state)
    {
        bool isNew = Values.Greedy[state] == Decision.Undefined;
        (states, idleBackups) = isNew ? (states + 1, 0) : (states, idleBackups + 1);
        context.Budget.CheckEvery(++backups);
        // Here rather than between steps, since one trial under a weak heuristic can outlast the time limit.
        if (isNew && schedule?.TryAdvance(context.Budget.Work.Now) == true)
            Values.ReevaluateHeuristic();
        return Values.Backup(state) <= Epsilon * Values[state] && !isNew;
    }

    /// <summary>
    /// Repeats <paramref name="step"/>, which returns whether the algorithm's own stopping rule has fired, until there is a
    /// proof.
    /// </summary>
    public void Run(Func<bool> step)
    {
        while (true)
        {
            context.Stats.CountIteration();
            bool isSolved = (step() || idleBackups > MostIdleBackups * (states + SpareStates)) && TryProve();
            if (!isSolved && !pace.IsDue())
                continue;
            context.RaiseBound(Bound);
            context.Incumbent.Offer(Values.Greedy);
            if (isSolved || context.Incumbent.IsSettled)
                return;
        }
    }

    private bool TryProve()
    {
        double before = Bound;
        idleBackups = 0;
        AddGreedyEnvelope();
        if (stalls >= MostStalls)
        {
            foreach (var state in expansion.Region(region.Count))
                region.Add(state);
        }
        exact.Raise(region.Members, stalls < MostStalls ? Values.Greedy : null);
        stalls = Bound > before * (1 + Epsilon) || stalls >= MostStalls ? 0 : stalls + 1;
        if (exact.Encloses(envelope))
            return true;
        AddGreedyEnvelope();
        return false;
    }

    private void AddGreedyEnvelope()
    {
        envelope.Reset([context.Space.Initial]);
        for (int i = 0; i < envelope.Count; i++)
        {
            context.Budget.CheckEvery(i);
            var decision = Values.Greedy[envelope[i]];
            if (decision != Decision.GiveUp)
                region.Add(envelope[i]);
            foreach (var (target, _) in decision.IsChoice ? context.Space.Outcomes(decision.Choice) : [])
            {
                if (!context.Space.IsGoal(target))
                    envelope.Add(target);
            }
        }
    }
}
