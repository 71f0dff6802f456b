using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;

namespace CoGNeRe.Api.Tests;

/// <summary>The rules of the source tree, checked on what the compiled code really refers to.</summary>
public sealed partial class LayoutTests
{
    public static TheoryData<string> Projects => ["Planning", "Solvers", "Api"];

    [Theory]
    [MemberData(nameof(Projects))]
    public void No_two_folders_need_each_other(string project)
    {
        var declared = Declarations(project).DistinctBy(type => type.FullName)
            .ToDictionary(type => type.FullName, type => type.Folder);
        var assembly = System.Reflection.Assembly.Load($"CoGNeRe.{project}");
        var uses = (
            from type in new ArchLoader().LoadAssembly(assembly).Build().Types
            from target in type.Dependencies.SelectMany(TypesIn)
            let source = declared.GetValueOrDefault(Outermost(type))
            let needed = declared.GetValueOrDefault(Outermost(target))
            where source is not null && needed is not null && source != needed
            select new Use(source, needed, $"{type.Name} uses {target.Name}")).Distinct().ToList();

        Assert.InRange(uses.Count, 50, int.MaxValue);
        Assert.True(OnCycles(uses) is [], string.Join('\n', OnCycles(uses)));
    }

    [Fact]
    public void A_cycle_through_three_folders_is_found_and_what_only_leads_to_it_is_not()
    {
        Use[] cycle = [new("A", "B", ""), new("B", "C", ""), new("C", "A", "")];

        Assert.Equal(cycle, OnCycles([.. cycle, new("D", "A", ""), new("C", "E", "")]));
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void Internal_namespaces_follow_the_folders(string project) => Assert.All(
        Declarations(project).Where(type => !type.IsPublic),
        type => Assert.Equal($"CoGNeRe.{project}/{type.Folder}".Replace('/', '.').TrimEnd('.'), type.Namespace));

    private static Use[] OnCycles(IReadOnlyList<Use> uses)
    {
        var needs = uses.ToLookup(use => use.From, use => use.To);
        var reach = needs.ToDictionary(folder => folder.Key, folder =>
        {
            HashSet<string> seen = [];
            for (var open = new Stack<string>([folder.Key]); open.TryPop(out string next);)
                needs[next].Where(seen.Add).ToList().ForEach(open.Push);
            return seen;
        });
        return [.. uses.Where(use => reach.GetValueOrDefault(use.To)?.Contains(use.From) == true)];
    }

    private static IEnumerable<IType> TypesIn(ArchUnitNET.Domain.Dependencies.ITypeDependency dependency) =>
        dependency.TargetGenericArguments.Select(argument => argument.Type).Append(dependency.Target);

    private static string Outermost(IType type) => type.FullName.Split('+', '/', '`', '[', '&')[0];

    /// <summary>
    /// Public types keep the project's namespace wherever they are, so a type's folder is read from the source.
    /// </summary>
    private static IEnumerable<Declaration> Declarations(string project)
    {
        string root = Path.Combine(Folders.Repository, "src", project);
        return
            from file in Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories)
            let folder = Path.GetRelativePath(root, Path.GetDirectoryName(file)).Replace('\\', '/')
            where folder.Split('/')[0] is not ("bin" or "obj")
            let text = File.ReadAllText(file)
            from match in TypeDeclaration().Matches(text)
            select new Declaration(
                NamespaceDeclaration().Match(text).Groups[1].Value, match.Groups[2].Value, folder,
                match.Groups[1].Value == "public");
    }

    [GeneratedRegex(@"^(public|internal) (?:[a-z]+ )*?(?:class|struct|interface|enum|record) ([A-Z]\w*)", RegexOptions.Multiline)]
    private static partial Regex TypeDeclaration();

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex NamespaceDeclaration();

    private sealed record Use(string From, string To, string Because);

    private sealed record Declaration(string Namespace, string Name, string Folder, bool IsPublic)
    {
        public string FullName => $"{Namespace}.{Name}";
    }
}
