using System.IO.Compression;
using System.Reflection;
using System.Text;
using System.Xml.Linq;
using CoGNeRe.Api;

namespace CoGNeRe.Cli.Tests;

/// <summary>
/// Generates the third-party notices from the packages that the tool is built with, which include all of the service's. With
/// COGNERE_UPDATE_GUARDS=1 it writes the file anew.
/// </summary>
public sealed class NoticesTests
{
    private const string FileName = "THIRD-PARTY-NOTICES.txt";

    private const string Preface = """
        Third-party notices

        CoGNeRe is under the MIT licence. Its service and its tool come with the components below, each under its own terms. The
        texts that an entry names by number follow the list.

        Hangfire and Hangfire.PostgreSql are used under the GNU Lesser General Public License, version 3. They are unmodified and
        are separate assemblies, which you may replace with builds of your own. Their sources are at the addresses given below.

        This file is generated. docs/development.md says how.
        """;

    private static readonly string[] NoticeFiles =
        ["LICENSE.md", "LICENSE.TXT", "COPYING.LESSER", "COPYING", "NOTICE", "NOTICES", "THIRD-PARTY-NOTICES.TXT"];

    [Fact]
    public void The_notices_cover_what_is_shipped_and_are_shipped_with_it()
    {
        string path = Source("Api", FileName), notices = Write([.. Packages(), .. Embedded()]);
        if (Environment.GetEnvironmentVariable("COGNERE_UPDATE_GUARDS") == "1")
            File.WriteAllText(path, notices);
        Assert.Equal(notices, File.ReadAllText(path).ReplaceLineEndings("\n"));
        Assert.Contains("GNU LESSER GENERAL PUBLIC LICENSE", notices);
        Assert.DoesNotContain('\0', notices);
        Assert.True(File.Exists(Path.Combine(AppContext.BaseDirectory, FileName)));
    }

    private static string Source(params string[] path) => Path.Combine([Folders.Repository, "src", .. path]);

    /// <summary>A licence that has no text here is a new one, which somebody has to read first.</summary>
    private static string LicenceText(string spdx) =>
        File.ReadAllText(Path.Combine(Folders.Repository, "tests", "Cli.Tests", "Notices", spdx + ".txt"));

    private static IEnumerable<Component> Packages()
    {
        var assets = JsonNode.Parse(File.ReadAllText(Source("Cli", "obj", "project.assets.json")))!;
        var packages = assets["libraries"]!.AsObject().Where(entry => (string?)entry.Value!["type"] == "package");
        foreach (var (name, library) in packages)
        {
            string folder = assets["packageFolders"]!.AsObject()
                .Select(root => Path.Combine(root.Key, (string)library!["path"]!)).First(Directory.Exists);
            var fields = XDocument.Load(Directory.GetFiles(folder, "*.nuspec")[0]).Descendants()
                .ToLookup(field => field.Name.LocalName);
            string? Field(string field) => fields[field].FirstOrDefault()?.Value;
            var licence = Assert.Single(fields["license"]);
            bool isFile = licence.Attribute("type")?.Value == "file";
            yield return new(
                name.Replace('/', ' '),
                Field("copyright") ?? $"By {Field("authors")}",
                fields["repository"].FirstOrDefault()?.Attribute("url")?.Value ?? Field("projectUrl")!,
                isFile ? "its own licence file" : licence.Value,
                [
                    isFile ? File.ReadAllText(Path.Combine(folder, licence.Value)) : LicenceText(licence.Value),
                    .. NoticeFiles.Select(file => Path.Combine(folder, file)).Where(File.Exists).Select(File.ReadAllText),
                ]);
        }
    }

    /// <summary>What is taken out of a package, or is inside one without its metadata saying so.</summary>
    private static IEnumerable<Component> Embedded()
    {
        string highs = File.ReadAllText(Source("Solvers", "Lp", "HiGHS-LICENSE.txt"));
        yield return new("HiGHS", "Copyright (c) 2024 HiGHS", "https://highs.dev", "MIT", [highs]);

        string[] banner = Resource(typeof(ServiceHost).Assembly, "plotly.js").Split('\n', 4);
        yield return new(
            banner[1].Trim('*', ' '), banner[2].Trim('*', ' '), "https://plotly.com/javascript", "MIT", [LicenceText("MIT")]);

        var swagger = Assembly.Load("Swashbuckle.AspNetCore.SwaggerUI");
        yield return new(
            "Swagger UI",
            "By SmartBear Software",
            "https://github.com/swagger-api/swagger-ui",
            "Apache-2.0",
            [Resource(swagger, ".LICENSE", isPacked: true), Resource(swagger, ".NOTICE", isPacked: true)]);
        yield return new("SQLite", "No copyright is claimed", "https://sqlite.org/copyright.html", "public domain", []);
    }

    private static string Resource(Assembly assembly, string ending, bool isPacked = false)
    {
        string name = assembly.GetManifestResourceNames().Single(known => known.EndsWith(ending, StringComparison.Ordinal));
        var content = assembly.GetManifestResourceStream(name)!;
        using var reader = new StreamReader(isPacked ? new GZipStream(content, CompressionMode.Decompress) : content);
        return reader.ReadToEnd();
    }

    private static string Write(List<Component> components)
    {
        static string Tidy(string text) =>
            string.Join('\n', text.ReplaceLineEndings("\n").Split('\n').Select(line => line.TrimEnd())).Trim('\n');

        components.Sort((a, b) => StringComparer.OrdinalIgnoreCase.Compare(a.Name, b.Name));
        var texts = components.SelectMany(component => component.Texts).Select(Tidy).Distinct().ToList();
        var notices = new StringBuilder(Tidy(Preface)).Append('\n');
        foreach (var (name, copyright, address, licence, own) in components)
        {
            var numbers = own.Select(text => $" [{texts.IndexOf(Tidy(text)) + 1}]").Distinct();
            notices.Append(null, $"\n{name}\n  {copyright}\n  {address}\n  Terms: {licence}{string.Concat(numbers)}\n");
        }
        foreach (var (index, text) in texts.Index())
            notices.Append(null, $"\n\n==== [{index + 1}] ====\n\n{text}\n");
        return notices.ToString();
    }

    private sealed record Component(string Name, string Copyright, string Address, string Licence, string[] Texts);
}
