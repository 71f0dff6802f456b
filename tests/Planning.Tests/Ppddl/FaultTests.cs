using System.Text.RegularExpressions;

namespace CoGNeRe.Planning.Tests.Ppddl;

public class FaultTests
{
    [Theory]
    [InlineData("(road ?a ?b))", "(Raod ?a ?b))", "d.pddl, line 9, column 33: unknown predicate 'Raod'. Did you mean 'road'?")]
    [InlineData("(at hall)", "(at hal)", "p.pddl, line 4, column 14: unknown object 'hal'. Did you mean 'hall'?")]
    [InlineData("bay - dock", "bay - dok", "p.pddl, line 3, column 36: unknown type 'dok'. Did you mean 'dock'?")]
    [InlineData("(at ?b)", "(at ?c)", "unknown variable '?c'")]
    [InlineData("(at ?b)", "(at b)", "unknown object 'b'. Did you mean '?b'?")]
    [InlineData("(length hall café)", "(lenght hall café)", "unknown function 'lenght'. Did you mean 'length'?")]
    [InlineData("(probabilistic 0.8", "(probabalistic 0.8", "Did you mean 'probabilistic'?")]
    [InlineData(":precondition", ":precondtion", "Did you mean ':precondition'?")]
    [InlineData("(:predicates", "(:predicate", "unknown section ':predicate'. Did you mean ':predicates'?")]
    [InlineData("(at hall)", "(at hall bay)", "'at' takes 1 argument, but '(at hall bay)' has 2")]
    [InlineData("(?a ?b - place)", "(?a ?a - place)", "the variable '?a' is declared twice")]
    [InlineData("(?a ?b - place)", "(a ?b - place)", "expected a variable such as '?x', but found 'a'")]
    [InlineData("(?a ?b - place)", "(?a ?b -)", "a type must follow '-'")]
    [InlineData("(:goal (at bay))", "(:goal (at bey))", "unknown object 'bey'. Did you mean 'bay'?")]
    [InlineData("(?a ?b - place)", "(?a ?b - plase)", "unknown type 'plase'. Did you mean 'place'?")]
    [InlineData("(and (at ?a) (road ?a ?b))", "(at ?a) (road ?a ?b)", "several inside '(and …)'")]
    [InlineData(":effect (rested)", ":effect (or (rested) (rested))", "'or' cannot be used here")]
    [InlineData("(at ?b)))))", "(at ?b))))",
        "d.pddl, line 7, column 3: a closing parenthesis is missing: '(:action drive' is still open at line 12")]
    [InlineData("(road ?a ?b))", "(road ?a ?b)", "d.pddl, line 9, column 19: a closing parenthesis is missing")]
    [InlineData(
        "(at ?b)))))", "(at ?b))))))", "no opening one. The definition was already closed before '(:action rest' at line 12")]
    [InlineData("0.8", "1.8", "the probability '1.8' is not between 0 and 1")]
    [InlineData("0.8", "-0.8", "not between 0 and 1")]
    [InlineData("0.8", "0.3 (rested) 4/5", "add up to 1.1, which is more than 1")]
    [InlineData("0.8", "0,8", "a decimal point, not a comma")]
    [InlineData("0.8", "1/0", "expected a number")]
    [InlineData("0.8", "NaN", "expected a number")]
    [InlineData("0.8", "80%", "expected a number such as 0.25 or 1/4, but found '80%'")]
    [InlineData("0.8", "", "expected a probability")]
    [InlineData("(:goal (at bay))", "", "no ':goal', so it is not a shortest-path problem")]
    [InlineData("(:goal (at bay))", "(:goal (at bay) (rested))", "one condition after ':goal'")]
    [InlineData("(= (length café bay) 3)", "", "d.pddl, line 10, column 41: an action needs the value of '(length café bay)'")]
    [InlineData("(= (length café bay) 3)", "(= (length café bay) 3) (= (length café bay) 4)", "already has another value")]
    [InlineData("(= (length café bay) 3)", "(= (length café bay) 1e200)", "more than 1e100")]
    [InlineData("(total-cost) (length ?a ?b))", "(total-cost) (/ (length ?a ?b) 0))", "does not come to a finite number")]
    [InlineData("(:action rest", "(:durative-action rest", "durative actions are not supported")]
    [InlineData("(:action rest", "(:derived (rested) (at bay)) (:action rest", "'(rested)' is of a derived predicate")]
    [InlineData("(:action rest", "(:derived (odd) (not (even))) (:derived (even) (odd)) (:action rest", "its own negation")]
    [InlineData("(:action rest", "(:derived odd) (:action rest", "expected '(:derived (predicate ?variables) condition)'")]
    [InlineData(":effect (rested)", ":effect (oneof (rested) (and))", "('oneof') are not supported")]
    [InlineData(":effect (rested)", ":effect (assign (length hall bay) 1)", "numeric fluents that change are not supported")]
    [InlineData(":effect (rested)", ":effect (increase (length hall bay) 1)", "numeric fluents that change are not supported")]
    [InlineData("(road ?a ?b))", "(< (total-cost) 9))", "numeric fluents that change are not supported")]
    [InlineData("(at hall)", "(at 10 (rested))", "timed initial literals are not supported")]
    [InlineData("(define (problem trip)", "(define (problm trip)", "'(domain name)' or '(problem name)'")]
    public void A_fault_is_named_with_its_place(string old, string replacement, string message)
    {
        string actual = Sample.Refusal(() => Sample.Edited(old, replacement));
        Assert.Contains(message, actual);
        Assert.Matches(@"^[dp]\.pddl, line \d+, column \d+: ", actual);
    }

    [Theory]
    [InlineData("", "there is no problem definition")]
    [InlineData("; only a comment", "there is no problem definition")]
    [InlineData("{\"initial\": \"s0\"}", "p.pddl, line 1, column 1: expected PPDDL")]
    [InlineData("instance trip {\n domain = cart;\n}", "p.pddl: this is RDDL")]
    public void A_file_that_is_no_problem_is_refused(string text, string message) =>
        Assert.Contains(message, Sample.Refusal(() => Sample.Read(problem: text)));

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    [InlineData("\r")]
    public void Lines_are_counted_whatever_ends_them(string end)
    {
        string problem = Sample.Problem.Replace("(at bay)", "(at by)").ReplaceLineEndings(end);
        Assert.StartsWith("p.pddl, line 6, column 14:", Sample.Refusal(() => Sample.Read(problem: problem)));
    }

    [Fact]
    public void A_huge_or_unprintable_name_is_quoted_safely()
    {
        string message =
            Sample.Refusal(() => Sample.Edited("(at bay)", $"(at \u001b[2J{new string('x', 1_000_000)})"));
        Assert.InRange(message.Length, 1, 300);
        Assert.DoesNotContain(message, char.IsControl);
    }

    [Fact]
    public void Mutated_text_gives_a_problem_or_an_input_error()
    {
        var random = new Random(7);
        string[] extras = ["(", ")", "()", "-", "?x", "either", "1e999", "1e-320", "0", "=", ":init", "forall", "when", "(- 1)",
            "\ud800", "object"];
        int accepted = 0, refused = 0;
        for (int round = 0; round < 3000; round++)
        {
            string text = round % 3 == 0
                ? new RandomPpddl(round % 50).Text
                : $"{Sample.Domain[Sample.Domain.IndexOf('(')..]} {Sample.Problem}";
            var pieces = Regex.Matches(text, random.Next(2) == 0 ? @"[()]|[^\s()]+" : @"\([^()]*\)|[()]|[^\s()]+")
                .Select(m => m.Value).ToList();
            for (int edits = random.Next(1, 3); edits > 0; edits--)
            {
                int at = random.Next(pieces.Count);
                string other = random.Next(3) == 0 ? extras[random.Next(extras.Length)] : pieces[random.Next(pieces.Count)];
                pieces[at] = random.Next(3) switch { 0 => "", 1 => other, _ => $"{other} {pieces[at]}" };
            }
            PpddlProblem problem;
            try
            {
                problem = PpddlProblem.Read([new("mutant.pddl", string.Join(' ', pieces))]);
            }
            catch (InputException fault)
            {
                Assert.StartsWith("mutant.pddl", fault.Message);
                refused++;
                continue;
            }
            Assert.InRange(problem.Space(merge: true).ExpandAll().StateCount, 1, int.MaxValue);
            accepted++;
        }
        Assert.True(accepted > 100 && refused > 100, $"{accepted} were accepted and {refused} refused.");
    }
}
