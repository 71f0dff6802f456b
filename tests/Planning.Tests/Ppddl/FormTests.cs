using System.Text;
using CoGNeRe.Planning.Input;

namespace CoGNeRe.Planning.Tests.Ppddl;

public class FormTests
{
    [Theory]
    [InlineData("utf-8", false)]
    [InlineData("utf-8", true)]
    [InlineData("utf-16LE", false)]
    [InlineData("utf-16LE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32LE", false)]
    [InlineData("utf-32BE", true)]
    [InlineData("latin1", false)]
    public void A_problem_in_any_encoding_fits_a_domain_in_another(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Sample.Problem)];
        Assert.Equal(Sample.Problem, TextDecoder.Decode(bytes, "p.pddl"));
        Assert.Equal(Encoding.UTF8.GetBytes(Sample.Problem), TextDecoder.ToUtf8(bytes, "p.pddl").ToArray());
        Assert.Equal(6.25, PpddlProblem.Read([SourceText.Decode("p.pddl", bytes), new("d.pddl", Sample.Domain)]).Value(), 1e-9);
    }

    [Fact]
    public void Clean_text_is_not_copied_and_a_legacy_page_is_windows_1252()
    {
        byte[] marked = [0xEF, 0xBB, 0xBF, (byte)'a'];
        Assert.True(TextDecoder.ToUtf8(marked, "f").Span.Overlaps(marked));
        Assert.Equal("€5", TextDecoder.Decode([0x80, (byte)'5', 0x1A], "f"));
    }

    [Theory]
    [InlineData(new byte[] { 0x1F, 0x8B, 8, 0, 1, 2 }, "compressed archive")]
    [InlineData(new byte[] { 0xFF, 0xFE, 0x28, 0, 0x28 }, "cut short or damaged")]
    [InlineData(new byte[] { 0x89, 0x50, 0x4E, 0x47, 0, 0, 0, 13, 0x49, 0, 1 }, "byte 5 is zero")]
    public void What_is_not_text_is_refused(byte[] bytes, string reason) =>
        Assert.Contains(reason, Sample.Refusal(() => SourceText.Decode("f", bytes)));

    [Theory]
    [InlineData("\n", "\r\n")]
    [InlineData("\n", "\r")]
    [InlineData(" ", "\t")]
    [InlineData(" ", "\u00A0")]
    [InlineData("(define", "\uFEFF(define")]
    [InlineData("(at hall) (road hall café)", "(AT Hall)(Road HALL CAFÉ)")]
    [InlineData("- place", "-place")]
    [InlineData("(?a ?b - place)", "(?a - room ?b - (either room dock))")]
    [InlineData("room dock - place", "room - indoors dock indoors - place")]
    [InlineData("0.8", ".8")]
    [InlineData("0.8", "4/5")]
    [InlineData("0.8", "0.2 (and) 8e-1")]
    [InlineData(":effect (rested)", ":parameters () :precondition () :effect rested")]
    [InlineData("(increase (total-cost)", "(decrease reward")]
    [InlineData("(total-cost) (length ?a ?b))", "(total-cost) (- (* 2 (length ?a ?b)) (length ?a ?b)))")]
    [InlineData("(road ?a ?b))", "(> (length ?a ?b) 0))")]
    [InlineData("(at hall)", "(at hall) (at hall) (not (rested)) (= (total-cost) 0)")]
    [InlineData("(:goal (at bay))", "(:goal (exists (?d - dock) (at ?d))) (:metric minimize (total-cost))")]
    public void Another_way_of_writing_it_gives_the_same_result(string old, string replacement)
    {
        var problem = Sample.Edited(old, replacement);
        Assert.Equal(6.25, problem.Value(), 1e-9);
        Assert.Empty(problem.Warnings);
    }

    [Theory]
    [InlineData("(:action rest", "07 (:action rest", "d.pddl, line 12, column 3: ignored the stray text '07'")]
    [InlineData("(:domain cart)", "(:domain kart)", "the problem is for the domain 'kart', but was read with 'cart'")]
    [InlineData("(at ?p - place)", "(at ?p - room)", "'bay' is not of the declared type 'room'")]
    [InlineData("(:goal (at bay))", "(:goal (at bay)) (:metric minimize (length hall bay))", "ignored '(:metric")]
    [InlineData("(:goal (at bay))", "(:goal (at bay)) (:metric minimize (* (total-cost) (total-cost)))", "ignored '(:metric")]
    [InlineData("(road ?a ?b))", "(road?a?b))", "line 9, column 37: there is no space before '?a'")]
    [InlineData("(:action rest", "(:action drive", "policies call this one 'drive#2'")]
    [InlineData(
        "(at ?p - place)", "(at ?p - plase)", "'plase' is not declared, so any object may stand here. Did you mean 'place'?")]
    [InlineData("bay - dock", "bay - dock t1 t2 - tick", "'tick' is not declared")]
    [InlineData("bay - dock", "bay - dock Bay - room", "'Bay' is declared twice")]
    [InlineData(
        ":effect (rested)", ":effect (at hal)", "'hal' is not declared, and was read as one more constant. Did you mean 'hall'?")]
    public void An_oddity_is_accepted_with_a_warning(string old, string replacement, string warning)
    {
        var problem = Sample.Edited(old, replacement);
        Assert.Equal(6.25, problem.Value(), 1e-9);
        Assert.Contains(warning, Assert.Single(problem.Warnings));
    }

    [Fact]
    public void One_of_several_problems_is_picked_by_name()
    {
        string second = Sample.Problem.Replace("trip", "Hop").Replace("(at bay)", "(at café)");
        SourceText[] files = [new("all.pddl", Sample.Domain + Sample.Problem + second)];
        Assert.Equal(2.5, PpddlProblem.Read(files, "HOP").Value(), 1e-9);
        Assert.Contains("several problems: 'trip', 'hop'", Sample.Refusal(() => PpddlProblem.Read(files)));
        Assert.Contains("Did you mean 'trip'?", Sample.Refusal(() => PpddlProblem.Read(files, "trap")));
        Assert.Equal(2.5, Sample.Read(Sample.Domain + Sample.Problem, second).Value(), 1e-9);
    }

    [Fact]
    public void The_domain_in_the_problems_file_wins()
    {
        var problem = Sample.Read(problem: Sample.Domain.Replace("0.8", "0.5") + Sample.Problem);
        Assert.Equal(10, problem.Value(), 1e-9);
        Assert.Contains("holds its own domain", Assert.Single(problem.Warnings));
    }

    [Theory]
    [InlineData(":effect (rested)", ":effect (and (rested) (increase (reward) 1))")]
    [InlineData("(= (length café bay) 3)", "(= (length café bay) -3)")]
    public void Gaining_reward_means_unit_costs_unless_declared_ones_are_asked_for(string old, string replacement)
    {
        var problem = Sample.Edited(old, replacement);
        Assert.Equal((CostMode.Unit, 2.5), (problem.Costs, Math.Round(problem.Value(), 9)));
        Assert.Contains("gains reward", Assert.Single(problem.Warnings));
        Assert.Empty(Sample.Edited(old, replacement, CostMode.Unit).Warnings);
        Assert.Contains("gains reward", Sample.Refusal(() => Sample.Edited(old, replacement, CostMode.Declared)));
    }

    [Fact]
    public void Without_declared_costs_each_action_costs_one_unless_declared_ones_are_asked_for()
    {
        const string Cost = "(increase (total-cost) (length ?a ?b))";
        Assert.Equal(CostMode.Declared, Sample.Read().Costs);
        Assert.Equal(2.5, Sample.Edited(Cost, "").Value(), 1e-9);
        Assert.Equal(0, Sample.Edited(Cost, "", CostMode.Declared).Value(), 1e-9);
    }

    [Fact]
    public void Counters_that_only_increase_are_resources()
    {
        string domain = Sample.Domain
            .Replace("(:functions", "(:functions (Energy) (wear ?r - room)")
            .Replace("(probabilistic 0.8 (and", "(increase (energy) 4) (probabilistic 0.8 (and (increase (wear ?a) 10)")
            .Replace("(?a ?b - place)", "(?a - room ?b - place)");
        var space = Sample.Read(domain, costs: CostMode.Unit).Space();
        Assert.Equal(["energy", "wear hall", "wear café"], space.ResourceNames);
        var drive = space.Choices(space.Initial)[0];
        Assert.Equal("(drive hall café)", space.ActionName(space.Action(drive)));
        Assert.Equal([4, 8, 0], space.ResourceUse(drive).ToArray());
        string refill = domain.Replace("(increase (energy)", "(decrease (energy)");
        Assert.Contains("numeric fluents that change", Sample.Refusal(() => Sample.Read(refill)));
    }

    [Theory]
    [InlineData("0.9999999999 (at ?b)", 1e-10)]
    [InlineData("0.7 (at ?b) 0.2 (at ?b) 0.1 (at ?b)", 0)]
    [InlineData("1/3 (at ?b) 1/3 (at ?b) 1/3 (at ?b)", 0)]
    [InlineData("0.6666667 (at ?b) 0.3333334 (at ?b)", 0)]
    public void Missing_probability_is_kept_to_the_digit(string branches, double missing)
    {
        var space = Sample.Edited("0.8 (and (not (at ?a)) (at ?b))", branches).Space();
        var outcomes = space.Outcomes(space.Choices(space.Initial)[0]).ToArray();
        Assert.Equal(missing, outcomes.Where(outcome => outcome.Target == space.Initial).Sum(outcome => outcome.Probability));
        Assert.Equal(1, outcomes.Sum(outcome => outcome.Probability), 1e-15);
    }

    [Fact]
    public void A_clients_state_is_read_leniently_and_a_wrong_one_is_explained()
    {
        var problem = Sample.Read();
        var space = problem.Space();
        Assert.Equal(space.Initial, space.Find(new AtomState(["AT  Hall", "(road hall café)"])));
        Assert.Contains("Did you mean 'hall'?", Sample.Refusal(() => space.Find(new AtomState(["(at hal)"]))));
        Assert.Contains("list of its true atoms", Sample.Refusal(() => space.Find(new NamedState("s0"))));

        var later = problem.StartingFrom(new AtomState(["(at café)"]));
        Assert.Equal(3.75, later.Value(), 1e-9);
        Assert.Contains("never true", Sample.Refusal(() => later.Space().Find(new AtomState(["(at hall)"]))));
    }
}
