namespace CoGNeRe.Solvers.Tests;

public class OptimalityTests
{
    [Theory]
    [InlineData(WaveFeatures.None, 300)]
    [InlineData(WaveFeatures.Stops, 100)]
    [InlineData(WaveFeatures.Passage, 100)]
    [InlineData(WaveFeatures.Battery, 60)]
    [InlineData(WaveFeatures.Stops | WaveFeatures.Passage | WaveFeatures.Battery, 60)]
    public void Small_waves_end_optimal_at_the_value_of_trying_everything(WaveFeatures features, int count)
    {
        int fractional = 0;
        for (int seed = 0; seed < count; seed++)
        {
            var wave = new RandomWave(seed, features);
            var oracle = new WaveOracle(wave);
            double optimum = oracle.Optimum();
            var request = RequestReader.Read(wave.ToJson());
            var run = Run.Of(request.Problem, request.Options);

            run.AssertProved($"seed {seed}, whose optimum is {optimum}");
            Close.To(optimum, run.Best.FpCost, $"the cost of seed {seed}");
            foreach (var (snapshot, policy) in run.Solutions)
            {
                Close.OrBelow(optimum, snapshot.CostBound, $"a bound of seed {seed}");
                Close.OrBelow(snapshot.FpCost, optimum, $"the optimum of seed {seed}");
                Assert.Equal(
                    wave.Missions.Length, FleetPolicy.Of(policy).Assignments.Count + FleetPolicy.Of(policy).Unassigned.Count);
            }
            fractional += oracle.LpOptimum() < optimum * (1 - 1e-5) ? 1 : 0;
        }
        Assert.True(fractional >= count / 20, $"Only {fractional} of {count} waves have a fractional LP optimum.");
    }
}
