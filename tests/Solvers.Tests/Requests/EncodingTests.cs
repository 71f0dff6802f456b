using System.Text;

namespace CoGNeRe.Solvers.Tests.Requests;

/// <summary>Files that are not clean UTF-8.</summary>
public class EncodingTests
{
    private const string Domain = """
        (define (domain d) (:constants café) (:predicates (at ?p) (done))
          (:action walk :effect (and (done) (increase (total-cost) 90)))
          (:action ride :precondition (at café) :effect (and (done) (increase (total-cost) 2))))
        """;

    private const string Problem = "(define (problem p) (:domain d) (:init (at café)) (:goal (done)))";

    private static readonly Encoding ShiftJis = CodePagesEncodingProvider.Instance.GetEncoding(932)!;
    private static readonly Encoding Western = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    [Theory]
    [InlineData(1252, " ; Ann’s file\n", "0x92 at line 1, column 7")]
    [InlineData(932, "; 表示するソフト\n", "Shift-JIS")]
    public void A_comment_in_another_encoding_changes_no_name_and_is_warned_of(int codePage, string comment, string warning)
    {
        byte[] problem = [.. CodePagesEncodingProvider.Instance.GetEncoding(codePage)!.GetBytes(comment), .. Utf8(Problem)];
        var request = RequestReader.Read([new("domain", "d.pddl", Utf8(Domain)), new("problem", "p.pddl", problem)]);
        Assert.Equal(2, Planner.Solve(request).Best!.Snapshot.FpCost);
        Assert.Contains(warning, Assert.Single(request.Warnings, text => text.StartsWith("'p.pddl'", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_stray_byte_on_the_same_line_leaves_Japanese_in_UTF_8_alone()
    {
        byte[] json = [.. "/* "u8, 0x93, (byte)'a', .. " */"u8, .. Utf8(Graph("ここからそこ").ReplaceLineEndings(" "))];
        Assert.Equal("ここからそこ", FirstState(RequestReader.Read([new("request", null, json)])));
    }

    [Theory]
    [InlineData(932, "ソフト表")]
    [InlineData(932, "倉庫A")]
    [InlineData(1252, "l’été “élémentaire”")]
    [InlineData(1252, "Ann’s")]
    [InlineData(1252, "Größe")]
    public void A_file_in_a_code_page_keeps_its_names(int codePage, string name)
    {
        byte[] file = (codePage == 932 ? ShiftJis : Western).GetBytes(Graph(name));
        var request = RequestReader.Read([new("problem", "g.json", file)]);
        Assert.Equal(name, FirstState(request));
        Assert.Contains(codePage == 932 ? "Shift-JIS" : "Windows-1252", Assert.Single(request.Warnings));
    }

    [Fact]
    public void Only_a_guess_is_warned_of()
    {
        byte[] unmarked = Encoding.Unicode.GetBytes(Graph("é"));
        Assert.Contains("UTF-16", Assert.Single(RequestReader.Read([new("request", null, unmarked)]).Warnings));
        Assert.Empty(RequestReader.Read([new("request", null, (byte[])[0xFF, 0xFE, .. unmarked])]).Warnings);
        Assert.Empty(RequestReader.Read(Graph("é")).Warnings);
    }

    [Fact]
    public void A_fault_in_a_file_of_unknown_encoding_points_to_the_encoding()
    {
        // In Big5 this character ends with a backslash, which swallows the closing quote.
        byte[] big5 = CodePagesEncodingProvider.Instance.GetEncoding(950)!.GetBytes(Graph("功"));
        string message = Assert.Throws<InputException>(() => RequestReader.Read([new("problem", "g.json", big5)])).Message;
        Assert.Contains("is not UTF-8", message);
    }

    [Theory]
    [InlineData("request", "```json\n{0}\n```\n")]
    [InlineData("problem", "\r\n```\r\n{0}\r\n```")]
    public void A_Markdown_fence_is_dropped_and_lines_keep_their_numbers(string field, string form)
    {
        RequestPart[] Fenced(string json) => [new(field, null, Utf8(form.Replace("{0}", json)))];
        Assert.Equal("s", FirstState(RequestReader.Read(Fenced(Graph("s")))));
        string message = Assert.Throws<InputException>(() => RequestReader.Read(Fenced("""{"problem": 1}"""))).Message;
        Assert.Contains($"line {form.Split("{0}")[0].Count('\n') + 1},", message);
    }

    [Fact]
    public void Fenced_PPDDL_is_read_and_a_fence_within_prose_is_named()
    {
        var request = RequestReader.Read([new("problem", null, Utf8($"```pddl\n{Domain}\n{Problem}\n```"))]);
        Assert.Equal(2, Planner.Solve(request).Best!.Snapshot.FpCost);
        byte[] chat = Utf8($"Here it is:\n```json\n{Graph("s")}\n```\nGood luck!");
        string message = Assert.Throws<InputException>(() => RequestReader.Read([new("problem", "g.json", chat)])).Message;
        Assert.Contains("Markdown fence (```) at line 2", message);
    }

    [Fact]
    public void An_occupancy_grid_is_refused_by_name() => Assert.Contains("occupancy grid", Assert.Throws<InputException>(
        () => RequestReader.Read([new("map", "map.pgm", (byte[])[.. "P5\n2 2\n255\n"u8, 254, 0, 205, 0])])).Message);

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private static string Graph(string state) => $$"""
        { "problem": { "explicit": { "initial": "{{state}}", "goals": ["g"], "actions": [
          { "state": "{{state}}", "name": "go", "outcomes": [{ "state": "g", "probability": 1 }] } ] } } }
        """;

    private static string FirstState(PlanningRequest request) =>
        ((NamedState)Planner.Solve(request).Best!.Policy.Rules[0].State).Name;
}
