using Cica.Contracts;
using Cica.Methods;

namespace Cica.Grains;

/// <summary>What a checkpoint's work was done on.</summary>
/// <param name="Subjects">The hash of each subject.</param>
/// <param name="Analysis">The options.</param>
internal sealed record CheckpointOrigin(string[] Subjects, Analysis Analysis)
{
    /// <summary>Equal for equal origins within one version. An option that is added later changes it.</summary>
    public string Fingerprint() => Blobs.NameOf(Packing.ToBytes(this, typeof(CheckpointOrigin)));
}
