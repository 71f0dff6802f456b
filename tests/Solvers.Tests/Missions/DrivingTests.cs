using static CoGNeRe.Solvers.Tests.Parts;

namespace CoGNeRe.Solvers.Tests;

/// <summary>Robots that ask what to do, in a world that shares no code with the product.</summary>
public class DrivingTests
{
    private const string Cheapest = "'options': {'objective': 'finitePenalty', 'deadEndPenalty': 1000}";

    [Theory]
    [InlineData(4, Cheapest)]
    [InlineData(17, "")]
    [InlineData(10, Cheapest)]
    public void In_100000_runs_no_robot_falls_below_its_reserve_and_the_snapshot_holds(int seed, string options)
    {
        const int Runs = 100_000;
        var mission = new WholeMission(seed, doorCount: 2, stopCount: 3, hasBattery: true);
        var request = RequestReader.Read(mission.Request(options));
        var (snapshot, policy) = Solve(request);
        var (advisor, random, times) = (new Advisor(request), new Random(1), new List<double>());
        var answers = new Dictionary<WholeMission.State, string?>();
        for (int run = 0; run < Runs; run++)
        {
            double seconds = 0;
            WholeMission.State? state = mission.Start;
            // Take throws at any action that the contract does not allow, such as a move into the reserve.
            while (state is { } at && !mission.IsGoal(at))
            {
                string? action = answers.TryGetValue(at, out string? known)
                    ? known
                    : answers[at] = advisor.Advise(policy, mission.Describe(at)).Action;
                state = action is null ? null : mission.Take(at, action, random, ref seconds);
            }
            if (state is not null)
                times.Add(seconds);
        }
        times.Sort();
        var arrival = snapshot.Arrival!;
        Assert.InRange(snapshot.GoalProbability, 0.05, 1);
        Assert.Equal(snapshot.GoalProbability, (double)times.Count / Runs, 0.006);
        Assert.Equal(arrival.MeanSeconds, times.Average(), 0.01 * arrival.MeanSeconds);
        Assert.False(arrival.Simulated);
        // A sample places a quantile only between its neighbours in rank.
        foreach (var (share, seconds) in new[] { (0.5, arrival.P50), (0.9, arrival.P90), (0.99, arrival.P99) })
        {
            double slack = 4 * Math.Sqrt(share * (1 - share) / times.Count);
            Assert.InRange(
                seconds, 0.98 * times[(int)((share - slack) * times.Count)], 1.02 * times[(int)((share + slack) * times.Count)]);
        }
        Assert.Equal(
            arrival.MeanSeconds, advisor.Advise(policy, mission.Describe(mission.Start)).Remaining!.MeanSeconds!.Value, 1e-9);
    }

    [Fact]
    public void A_route_is_what_asking_at_each_node_gives_and_ends_at_the_next_decision()
    {
        int steps = 0;
        for (int seed = 0; seed < 40; seed++)
        {
            var mission = new WholeMission(seed, 2, 2, hasBattery: seed % 2 == 0);
            var request = RequestReader.Read(mission.Request(Cheapest));
            var (advisor, policy) = (new Advisor(request), Solve(request).Policy);
            foreach (var start in mission.Values(1000).Keys.Take(10))
            {
                var (state, seconds) = (start, 0.0);
                foreach (var step in advisor.Advise(policy, mission.Describe(start)).Route!)
                {
                    state = mission.Take(state, $"move:{step.Node}", new Lucky(), ref seconds)!.Value;
                    steps++;
                }
                var next = advisor.Advise(policy, mission.Describe(state));
                Assert.True(next.Route is [] || start != mission.Start, $"Seed {seed} goes on with {next.Action}.");
            }
        }
        Assert.True(steps > 100);
    }

    [Fact]
    public void The_time_of_a_long_route_with_retries_has_the_quantiles_of_the_negative_binomial()
    {
        const int Edges = 400;
        string vertices = string.Join(", ", Enumerable.Range(0, Edges + 1).Select(node => $"[{node}, 0, {{name: n{node}}}]"));
        string lanes = string.Join(", ", Enumerable.Range(0, Edges).Select(node => $"[{node}, {node + 1}, {{}}]"));
        var arrival = Solve(Map(
            $"levels: {{L: {{vertices: [{vertices}], lanes: [{lanes}]}}}}",
            $"'start': 'n0', 'goals': ['n{Edges}'], 'defaults': {{'retryProbability': 0.6}}")).Snapshot.Arrival!;
        AssertClose(Edges / 0.4, arrival.MeanSeconds);
        Assert.All([(0.5, arrival.P50), (0.9, arrival.P90), (0.99, arrival.P99)], quantile =>
        {
            var (retries, term, sum) = (0, Math.Pow(0.4, Edges), 0.0);
            for (; (sum += term) < quantile.Item1; retries++)
                term *= 0.6 * (Edges + retries) / (retries + 1);
            AssertClose(Edges + retries, quantile.Item2, relative: 0.005);
        });
    }

    /// <summary>Every move arrives at its first attempt.</summary>
    private sealed class Lucky : Random
    {
        public override double NextDouble() => 0;
    }
}
