using Cica.Contracts;
using Orleans.Concurrency;

namespace Cica.Grains;

[StatelessWorker, Reentrant]
[GrainType("cica.directory")]
internal sealed class DirectoryGrain(IStore store, Fleet fleet) : Grain, IDirectoryGrain
{
    public Task<string[]> ListJobsAsync() => store.UseAsync(store.ListJobs);

    public Task<SiloInfo[]> ListSilosAsync() => fleet.DescribeAsync();
}
