using System.Text.Json.Nodes;
using CoGNeRe.Planning.Generators;
using CoGNeRe.Planning.Model;

namespace CoGNeRe.Planning.Tests.Generators;

public class GeneratorTests
{
    [Theory]
    [InlineData(1, 6.25)]
    [InlineData(2, 11.859375)]
    [InlineData(3, 19.2177734375)]
    public void Triangles_cost_what_the_published_ones_do(int size, double cost)
    {
        var space = Space(TriangleTireworld.Generate(size), merge: true);

        Close.To(cost, ExhaustiveValues.Of(space, 500)[space.Initial], "cost");
    }

    [Fact]
    public void Slippery_blocks_have_no_dead_ends_and_exploding_ones_do()
    {
        for (int seed = 0; seed < 10; seed++)
        {
            var slippery = Space(Blocksworld.Slippery(4, seed));
            var exploding = Space(Blocksworld.Exploding(3, seed));

            Assert.False(slippery.IsGoal(slippery.Initial));
            Assert.All(ExhaustiveValues.Of(slippery, 500), cost => Assert.InRange(cost, 0, 100));
            double[] risks = ExhaustiveValues.Of(exploding, 1, _ => 0);
            Assert.True(risks[exploding.Initial] < 1 && risks.Max() > 1 - 1e-9, $"seed {seed}");
        }
    }

    [Fact]
    public void A_seed_decides_the_problem()
    {
        Func<int, string>[] families =
        [
            seed => Blocksworld.Slippery(8, seed).Split("(:objects")[1],
            seed => Blocksworld.Exploding(8, seed).Split("(:objects")[1],
            seed => $"{Json(new(9, 9) { Seed = seed })}",
        ];

        Assert.All(families, family => Assert.Equal(family(1), family(1)));
        Assert.All(families, family => Assert.NotEqual(family(1), family(2)));
    }

    [Fact]
    public void A_grid_has_its_shares_of_walls_and_pits_and_a_route_however_crowded_it_is()
    {
        for (int seed = 0; seed < 20; seed++)
        {
            var grid = Json(new(20, 10) { Walls = 0.5, Pits = 0.3, Slip = 0, Seed = seed });
            var moves = grid["actions"].AsArray().ToLookup(
                action => (string)action["state"], action => (string)action["outcomes"][0]["state"]);
            List<string> reached = ["0,0"];
            for (int i = 0; i < reached.Count; i++)
                reached.AddRange([.. moves[reached[i]].Except(reached)]);

            Assert.Equal(200 - 100 - 60 - 1, moves.Count);
            Assert.Contains("19,9", reached);
        }
    }

    [Fact]
    public void Impossible_sizes_are_refused()
    {
        Assert.Contains("leave no route", Assert.Throws<InputException>(() => Json(new(4, 4) { Walls = 0.9 })).Message);
        Assert.Contains("slip", Assert.Throws<InputException>(() => Json(new(4, 4) { Slip = double.NaN })).Message);
        Assert.Contains("not 1 by 4", Assert.Throws<InputException>(() => Json(new(1, 4))).Message);
        Assert.Contains("not -1", Assert.Throws<InputException>(() => Blocksworld.Exploding(-1, 0)).Message);
        Assert.Contains("not 0", Assert.Throws<InputException>(() => TriangleTireworld.Generate(0)).Message);
    }

    private static StateSpace Space(string ppddl, bool merge = false) =>
        PpddlProblem.Read([new("generated", ppddl)]).CreateSpace(Budget.Unlimited, merge).ExpandAll();

    private static JsonNode Json(SlipperyGrid grid)
    {
        using var stream = new MemoryStream();
        grid.Write(stream);
        return JsonNode.Parse(stream.ToArray());
    }
}
