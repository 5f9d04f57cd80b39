namespace Cica.Contracts;

/// <summary>A job or a call on the cluster failed. The message is meant to be shown as it is.</summary>
[GenerateSerializer, Alias("cica.job-exception")]
public sealed class JobException : Exception
{
    /// <summary>Creates the exception from a message for the user.</summary>
    public JobException(string message, bool isInputError = false)
        : base(message) => IsInputError = isInputError;

    /// <summary>Whether the cause lies in what was asked, so that trying again will not help.</summary>
    [Id(0)]
    public bool IsInputError { get; }

    /// <summary>Other exceptions do not cross between processes, so a silo sends this in their place.</summary>
    internal static JobException From(Exception exception) =>
        exception switch
        {
            JobException known => known,
            InputException => new(exception.Message, isInputError: true),
            IOException => new(
                $"A file cannot be read or written: {exception.Message.TrimEnd('.')}. If a store is full, free it with 'cica jobs remove'."
            ),
            OutOfMemoryException => new(
                "The job ran out of memory. Give the true limit with --memory, or use a larger machine."
            ),
            _ => new($"{exception.Message} ({exception.GetType().Name})"),
        };
}
