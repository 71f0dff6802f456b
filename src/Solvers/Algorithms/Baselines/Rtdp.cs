using CoGNeRe.Solvers.Search;

namespace CoGNeRe.Solvers.Algorithms.Baselines;

/// <summary>
/// Real-time dynamic programming (Barto, Bradtke and Singh, 1995; thesis 3.2). Each trial also backs up its states on
/// the way back, so that what it learnt near the goal reaches the start at once.
/// </summary>
internal sealed class Rtdp : ISolver
{
    /// <summary>
    /// Sampling cannot tell when it is done, so this many trials in a row that change nothing stand in for that.
    /// </summary>
    private const int QuietTrials = 100;

    public void Solve(SolveContext context)
    {
        if (context.OfferFirstPlan() is null)
            return;
        var search = new ValueSearch(context);
        var simulator = new Simulator(context.Space, context.Options.Seed);
        var visited = new Stack<StateId>();
        int quiet = 0;
        search.Run(() =>
        {
            bool isConsistent = Trial(search, simulator, visited, solved: null);
            while (visited.TryPop(out var state))
                search.Backup(state);
            quiet = isConsistent ? (quiet % QuietTrials) + 1 : 0;
            return quiet == QuietTrials;
        });
    }

    /// <summary>
    /// Simulates the greedy policy up to a goal or a solved state, backing up and noting each state on the way.
    /// </summary>
    /// <returns>Whether all of them were ε-consistent.</returns>
    public static bool Trial(ValueSearch search, Simulator simulator, Stack<StateId> visited, StateIndex? solved)
    {
        bool isConsistent = true;
        for (var state = simulator.Start(); solved?.Contains(state) != true;)
        {
            visited.Push(state);
            isConsistent &= search.Backup(state);
            var decision = search.Values.Greedy[state];
            if (!decision.IsChoice || !simulator.TryStep(decision.Choice, out state))
                break;
        }
        return isConsistent;
    }
}
