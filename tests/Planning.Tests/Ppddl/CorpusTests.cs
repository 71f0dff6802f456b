using CoGNeRe.Planning.Model;

namespace CoGNeRe.Planning.Tests.Ppddl;

public class CorpusTests
{
    private static readonly Dictionary<string, string> Refusals = new()
    {
        ["mdpsim/coffee"] = "no ':goal'",
        ["mdpsim/john"] = "no ':goal'",
        ["mdpsim/simple"] = "no ':goal'",
        ["mdpsim/tiger"] = "no ':goal'",
        ["mdpsim/test3"] = "no ':goal'",
        ["mdpsim/test4"] = "no ':goal'",
        ["mdpsim/test/"] = "numeric fluents that change are not supported",
        ["pddlgym/navigation2"] = "navigation2.pddl, line 2, column 1: a closing parenthesis is missing",
        ["pddlgym/navigation3"] = "navigation3.pddl, line 2, column 1: a closing parenthesis is missing",
        ["little-thiebaux/triangle-tire/triangle-tire-small"] = "several problems: 'triangle-tire-1', 'triangle-tire-2'",
    };

    [SkippableFact]
    public void Every_problem_is_ground_or_refused_for_its_known_reason()
    {
        Skip.IfNot(Folders.HasCorpus, Folders.NoCorpus);
        var files = Directory.GetFiles(Folders.Ppddl(""), "*.pddl", SearchOption.AllDirectories)
            .Select(path => PpddlCorpus.Source(Path.GetRelativePath(Folders.Ppddl(""), path).Replace('\\', '/')))
            .OrderBy(file => file.Name.Length)
            .ToLookup(file => file.Text.Contains("(problem", StringComparison.OrdinalIgnoreCase));
        Assert.True(files[true].Count() > 200);
        foreach (var file in files[true])
        {
            var domain = files[false].Where(other => Path.GetDirectoryName(other.Name) == Path.GetDirectoryName(file.Name))
                .Take(1);
            string? refusal = Refusals.FirstOrDefault(entry => file.Name.StartsWith(entry.Key, StringComparison.Ordinal)).Value;
            if (refusal is null)
                Assert.True(PpddlProblem.Read([.. domain, file]).Prepare(Budget.Unlimited)["actions"] > 0, file.Name);
            else
                Assert.Contains(refusal, Sample.Refusal(() => PpddlProblem.Read([.. domain, file])));
        }
    }

    [SkippableFact]
    public void The_smaller_reference_problems_have_their_states_and_values()
    {
        Skip.IfNot(Folders.HasCorpus, Folders.NoCorpus);
        foreach (var reference in PpddlCorpus.References().Where(reference => reference.States < 5100))
        {
            var problem = reference.Read();
            foreach (bool merge in (bool[])[false, true])
            {
                var space = problem.CreateSpace(Budget.Unlimited, merge);
                Assert.Equal(reference.FpCost, ExhaustiveValues.Of(space, 500)[space.Initial], 1e-7);
                Assert.Equal(reference.MaxProbability, 1 - ExhaustiveValues.Of(space, 1, _ => 0)[space.Initial], 1e-8);
                Assert.InRange(space.StateCount, merge ? 1 : reference.States, reference.States);
            }
        }
    }

    [SkippableTheory]
    [InlineData("ippc2008/search-and-rescue/domain.pddl", "ippc2008/search-and-rescue/p01-z4.pddl", "every action costs 1")]
    [InlineData("ippc2006/elevators/p07.pddl", "ippc2006/elevators/p07.pddl", "ignored the stray text '07'")]
    [InlineData("ippc2006/pitchcatch/domain.pddl", "ippc2006/pitchcatch/p01.pddl", "holds its own domain")]
    public void An_oddity_gives_one_warning(string domain, string problem, string warning)
    {
        Skip.IfNot(Folders.HasCorpus, Folders.NoCorpus);
        Assert.Contains(warning, Assert.Single(PpddlCorpus.Read(CostMode.Auto, domain, problem).Warnings));
    }

    [SkippableFact]
    public void Tireworld_merges_to_few_states_and_blocksworld_is_left_alone()
    {
        Skip.IfNot(Folders.HasCorpus, Folders.NoCorpus);
        var tires =
            PpddlCorpus.Read(CostMode.Auto, "ippc2008/triangle-tireworld/domain.pddl", "ippc2008/triangle-tireworld/p10.pddl")
            .CreateSpace(Budget.Unlimited, mergeStates: true);
        Assert.InRange(tires.ExpandAll().StateCount, 1, 1400);
        Assert.Equal(75.000013, ExhaustiveValues.Of(tires, 500)[tires.Initial], 1e-6);
        var blocks =
            PpddlCorpus.Read(CostMode.Auto, "ippc2008/blocksworld/domain.pddl", "ippc2008/blocksworld/p05-c0-C0-g1-n10.pddl");
        Assert.False(blocks.CreateSpace(Budget.Unlimited, mergeStates: true).MergesStates);
    }
}
