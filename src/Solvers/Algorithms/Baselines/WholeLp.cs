using CoGNeRe.Solvers.Algorithms.Thesis.Pricing;
using CoGNeRe.Solvers.Lp;
using CoGNeRe.Solvers.Search;

namespace CoGNeRe.Solvers.Algorithms.Baselines;

/// <summary>
/// One linear program over all reachable states (thesis 4.5). Until HiGHS is done, the first plan is the best policy.
/// </summary>
internal abstract class WholeLp : ISolver
{
    public void Solve(SolveContext context)
    {
        if (context.OfferFirstPlan() is null)
            return;
        var space = context.Space;
        var states = Reachable.States(space);
        var graph = new Determinisation(space, context.Costs());
        List<ChoiceId> choices = [];
        foreach (var state in states.Members)
        {
            graph.From(state);
            foreach (var choice in space.Choices(state))
                choices.Add(choice);
        }

        using var program = new LinearProgram(context.Budget, context.Stats) { DetachesFrom = LinearProgram.QuickRows };
        Build(program, graph, states, choices);
        context.Stats.CountIteration();
        if (program.Solve(Method) != LpStatus.Optimal)
        {
            context.Incumbent.Warn("HiGHS could not solve the linear program, so the best policy is only a first plan.");
            return;
        }
        context.RaiseBound(CheckedBound.Of(graph, states.Members, state =>
            states.TryFind(state, out int number) ? Math.Min(Value(program, number) / graph.LpScale, graph.Costs.Penalty) : 0));

        // Each state takes its busiest choice. At a vertex that is the only one, so the policy cannot circle for ever.
        var policy = new PolicyTable(space);
        var busiest = context.Budget.Allocate<double>(space.StateCount);
        foreach (var state in states.Members)
            policy[state] = Decision.GiveUp;
        for (int i = 0; i < choices.Count; i++)
        {
            var state = space.Source(choices[i]);
            if (Flow(program, i) > busiest[state])
                (policy[state], busiest[state]) = (choices[i], Flow(program, i));
        }
        context.Incumbent.Offer(policy);
        if (!context.Incumbent.IsSettled)
        {
            ExactBound.Prove(context);
            // A policy that gives up at the start is kept only once the bound has met it.
            context.Incumbent.Offer(policy);
        }
    }

    protected abstract Simplex Method { get; }

    protected abstract void Build(LinearProgram program, Determinisation graph, StateIndex states, List<ChoiceId> choices);

    /// <summary>The optimal value of the state with this number.</summary>
    protected abstract double Value(LinearProgram program, int state);

    /// <summary>How often the choice with this number is taken.</summary>
    protected abstract double Flow(LinearProgram program, int choice);
}

/// <summary>LP 5, with the penalty as each value's upper bound: the largest values that no Bellman backup lowers.</summary>
internal sealed class PrimalLp : WholeLp
{
    protected override Simplex Method => Simplex.Dual;

    protected override void Build(LinearProgram program, Determinisation graph, StateIndex states, List<ChoiceId> choices)
    {
        var rows = graph.Space.Budget.Allocate<int>(graph.Space.ChoiceCount);
        foreach (var choice in choices)
            rows[choice] = program.AddRow(double.NegativeInfinity, graph.LpScale * graph[graph.Of(choice).First].Cost);
        foreach (var state in states.Members)
        {
            foreach (var choice in graph.Space.Choices(state))
                program.AddEntry(rows[choice], 1);
            for (int arc = graph.FirstInto(state); arc != Determinisation.None; arc = graph[arc].NextInto)
                program.AddEntry(rows[graph[arc].Choice], -graph[arc].Probability);
            program.EndColumn(-1, double.NegativeInfinity, graph.LpScale * graph.Costs.Penalty);
        }
    }

    protected override double Value(LinearProgram program, int state) => program.Values[state];

    protected override double Flow(LinearProgram program, int choice) => -program.Duals[choice];
}

/// <summary>
/// LP 7, which is LP 6 with give-ups: the cheapest flow from the initial state. The sink row is left out, since it is the
/// sum of the others.
/// </summary>
internal sealed class DualLp : WholeLp
{
    protected override Simplex Method => Simplex.Dual;

    protected override void Build(LinearProgram program, Determinisation graph, StateIndex states, List<ChoiceId> choices)
    {
        foreach (var state in states.Members)
        {
            double supply = state == graph.Space.Initial ? 1 : 0;
            program.AddRow(supply, supply);
        }
        foreach (var choice in choices)
        {
            var (first, end) = graph.Of(choice);
            program.AddEntry(states.Add(graph[first].Source), 1);
            for (int arc = first; arc < end; arc++)
            {
                if (states.TryFind(graph[arc].Target, out int row))
                    program.AddEntry(row, -graph[arc].Probability);
            }
            program.EndColumn(graph.LpScale * graph[first].Cost);
        }
        for (int row = 0; row < states.Count; row++)
        {
            program.AddEntry(row, 1);
            program.EndColumn(graph.LpScale * graph.Costs.Penalty);
        }
    }

    protected override double Value(LinearProgram program, int state) => program.Duals[state];

    protected override double Flow(LinearProgram program, int choice) => program.Values[choice];
}
