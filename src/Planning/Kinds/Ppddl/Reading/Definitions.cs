using System.Text.RegularExpressions;

namespace CoGNeRe.Planning.Kinds.Ppddl.Reading;

/// <summary>One <c>(define (domain name) …)</c> or <c>(define (problem name) …)</c>.</summary>
internal sealed record Definition(bool IsDomain, string Name, Expr Source)
{
    public bool IsInFileOf(Definition other) => Source.Tree == other.Source.Tree;
}

/// <summary>Finds the problem to solve and its domain among the files, whatever their order.</summary>
internal static partial class Definitions
{
    private const int MostListed = 20;

    public static (Definition Domain, Definition Problem) Choose(
        IReadOnlyList<SourceText> files, string? problemName, InputLimits limits, WarningList warnings)
    {
        var all = files.DistinctBy(file => file.Text).SelectMany(file => Read(file, limits, warnings)).ToList();
        var domains = all.FindAll(definition => definition.IsDomain);
        var problems = all.FindAll(definition => !definition.IsDomain);
        string place = files.Count == 0 ? "PPDDL" : string.Join(" and ", files.Select(file => file.Name).Distinct());
        if (problems.Count == 0)
        {
            throw new InputException(
                $"{place}: there is no problem definition, '(define (problem name) …)'. Send it with its domain.");
        }

        if (domains.Count == 0)
        {
            throw new InputException(
                $"{place}: there is no domain definition, '(define (domain name) …)'. Send it with the problem.");
        }

        var problem = ChooseProblem(problems, domains, problemName, warnings);
        return (ChooseDomain(domains, problem, warnings), problem);
    }

    private static List<Definition> Read(SourceText file, InputLimits limits, WarningList warnings)
    {
        if (file.Text.Contains('{') && Rddl().IsMatch(file.Text))
            throw new InputException($"{file.Name}: this is RDDL, which is not supported. Send PPDDL.");
        List<Definition> definitions = [];
        var tree = new SyntaxTree(file, limits);
        if (tree.GluedVariable is { } glued)
            warnings.Add(glued, $"there is no space before {glued.Quoted}, which was read as a variable of its own.");
        var items = tree.Root.Items();
        foreach (var item in items)
        {
            if (item.Head == "define")
                definitions.Add(ReadHeader(item));
            else if (item.IsList && item.Head != "in-package")
                throw item.Expected("'(define …)'");
            else
                warnings.Add(item, $"ignored {item.Quoted}, which is outside any definition.");
        }
        return definitions.Count > 0 || items.Length == 0
            ? definitions
            : throw items[0].Expected("PPDDL, which starts with '(define'");
    }

    private static Definition ReadHeader(Expr define)
    {
        const string Form = "'(domain name)' or '(problem name)' after 'define'";
        var header = define.Items(skip: 1) is [var first, ..] ? first : throw define.Expected(Form);
        if (header.Head is not ("domain" or "problem"))
            throw header.Expected(Form);
        return new(header.Head == "domain", Vocabulary.NameOf(header.Operands(1, Form)[0], "a name"), define);
    }

    private static Definition ChooseProblem(
        List<Definition> problems, List<Definition> domains, string? name, WarningList warnings)
    {
        var named = name is null
            ? problems
            : problems.FindAll(p => p.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));
        if (named.Count == 0)
        {
            throw new InputException(
                $"{problems[0].Source.Tree.Name}: there is no problem named {NearestNames.Quote(name ?? "")}. "
                + $"The problems are {List(problems)}.{NearestNames.Suggest(name ?? "", problems.Select(p => p.Name))}");
        }

        // A domain's file may come with a sample problem. The file that was sent as the problem wins over it.
        var domainFiles = domains.Select(domain => domain.Source.Tree).ToHashSet();
        var chosen = named.FindLast(problem => !domainFiles.Contains(problem.Source.Tree)) ?? named[^1];
        var rivals = named.FindAll(problem => problem.IsInFileOf(chosen) || !domainFiles.Contains(problem.Source.Tree));
        if (rivals.Exists(rival => !rival.Source.SaysTheSameAs(chosen.Source)))
            throw rivals[1].Source.Fault($"there are several problems: {List(rivals)}. Pick one by its name ('ppddl.name').");
        if (named.Find(problem => !problem.Source.SaysTheSameAs(chosen.Source)) is { } ignored)
            warnings.Add(ignored.Source, $"ignored this problem in favour of the one in {chosen.Source.Tree.Name}.");
        return chosen;
    }

    private static Definition ChooseDomain(List<Definition> domains, Definition problem, WarningList warnings)
    {
        Expr[] references = [.. problem.Source.Items(skip: 2).Where(section => section.Head == ":domain")];
        string? wanted = references is [var reference, ..]
            ? Vocabulary.NameOf(reference.Operands(1, "'(:domain name)'")[0], "the domain's name")
            : null;
        var candidates = domains.Exists(domain => domain.Name == wanted)
            ? domains.FindAll(domain => domain.Name == wanted)
            : domains;
        if (candidates.Exists(problem.IsInFileOf))
            candidates = candidates.FindAll(problem.IsInFileOf);
        var chosen = candidates[0];
        if (candidates.Exists(rival => !rival.Source.SaysTheSameAs(chosen.Source)))
            throw problem.Source.Fault($"this problem could belong to several domains: {List(candidates)}. Send only one.");
        if (wanted is not null && wanted != chosen.Name)
        {
            warnings.Add(references[0], $"the problem is for the domain {NearestNames.Quote(wanted)}, "
                + $"but was read with {NearestNames.Quote(chosen.Name)}.");
        }
        if (chosen.IsInFileOf(problem)
            && domains.Find(d => !d.IsInFileOf(problem) && !d.Source.SaysTheSameAs(chosen.Source)) is { } other)
        {
            warnings.Add(chosen.Source,
                $"the problem's file holds its own domain, which is used. The one in {other.Source.Tree.Name} differs.");
        }

        return chosen;
    }

    private static string List(List<Definition> definitions) =>
        string.Join(", ", definitions.Take(MostListed).Select(definition => NearestNames.Quote(definition.Name)))
        + (definitions.Count > MostListed ? $" and {definitions.Count - MostListed} more" : "");

    [GeneratedRegex(@"^(?>[ \t]*)(domain|instance|non-fluents)(?>[ \t]+)(?>[\w-]+)(?>\s*)\{", RegexOptions.Multiline)]
    private static partial Regex Rddl();
}
