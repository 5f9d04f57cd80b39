namespace Cica;

/// <summary>
/// The data or the options cannot be used. The message names the file or option, the cause and the remedy, and is
/// meant to be shown as it is.
/// </summary>
public sealed class InputException : Exception
{
    /// <summary>Creates the exception from a message for the user.</summary>
    public InputException(string message, Exception? innerException = null)
        : base(message, innerException) { }

    internal static void ThrowIfNegative(double value, string option)
    {
        if (!(value >= 0 && double.IsFinite(value)))
        {
            throw new InputException($"{option} is {value}, but must be a number that is not negative.");
        }
    }

    internal static void ThrowIfBelow(long value, long least, string option)
    {
        if (value < least)
        {
            throw new InputException($"{option} is {value}, but must be at least {least}.");
        }
    }
}
