using CoGNeRe.Api.Storage;
using CoGNeRe.Planning.Kinds.Maps.Sites;

namespace CoGNeRe.Api.Execution.Sites;

/// <summary>The stored form of one version of a site, for a process that has no database.</summary>
internal sealed record SiteImage(SitePin Pin, byte[] Map, byte[] Closures, List<TallyBatch> Log)
{
    public OpenSite Open(InputLimits limits)
    {
        var definition = SiteDefinition.Read(PartsCodec.Decode(Map), limits);
        var experience = new Experience(definition.Map.Table, definition.Map.Rule).With(Log);
        return OpenSite.Of(Pin, definition, experience, StoredClosures.Decode(Closures));
    }
}
