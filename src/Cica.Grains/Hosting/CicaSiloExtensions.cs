using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Orleans.Serialization;
using Orleans.Storage;

namespace Cica.Grains;

/// <summary>Hosts cica's grains in an Orleans silo of the caller's own.</summary>
public static class CicaSiloExtensions
{
    /// <summary>Adds cica's grains and all that they need. Call it on every silo of the cluster.</summary>
    /// <remarks>
    /// Clustering, endpoints and encryption stay the host's. Its reminder service and its grain storage named <c>jobs</c>
    /// are used if they were added before this call; otherwise reminders are kept in memory and the queue in the store.
    /// Two settings of the whole silo change: a call may run for 20 days, and a reminder's period may be 5 seconds.
    /// </remarks>
    /// <exception cref="InputException">An option is out of range, or the store cannot be written.</exception>
    public static ISiloBuilder AddCica(this ISiloBuilder silo, CicaSiloOptions options)
    {
        ArgumentNullException.ThrowIfNull(silo);
        ArgumentNullException.ThrowIfNull(options);
        var compute = options.Compute.Checked();
        return silo.AddCica(compute, OpenStore(options.Store));
    }

    internal static ISiloBuilder AddCica(this ISiloBuilder silo, ComputeOptions compute, FolderStore store)
    {
        if (!silo.Services.Any(service => service.ServiceType == typeof(IReminderTable)))
        {
            silo.UseInMemoryReminderService();
        }

        silo.Services.TryAddKeyedSingleton<IGrainStorage>(SiloServices.JobStorage, (services, _) =>
            new FolderGrainStorage(
                store.Root,
                new Disk(),
                new OrleansGrainStorageSerializer(services.GetRequiredService<Serializer>())
            )
        );
        return silo.AddCicaGrains(compute, store, new RecoveryOptions()).AddCicaFleet();
    }

    private static FolderStore OpenStore(string root)
    {
        const string Property = $"{nameof(CicaSiloOptions)}.{nameof(CicaSiloOptions.Store)}";
        if (string.IsNullOrWhiteSpace(root))
        {
            throw new InputException($"{Property} is empty. Name a folder that every silo sees.");
        }

        try
        {
            return new FolderStore(Path.GetFullPath(root));
        }
        catch (Exception exception) when (Disk.IsFault(exception))
        {
            throw new InputException(
                $"{Property} is {root}, which cannot be written ({exception.Message.TrimEnd('.')}). Name a writable folder.",
                exception
            );
        }
    }
}
