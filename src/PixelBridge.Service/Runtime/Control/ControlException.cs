namespace PixelBridge.Service.Runtime.Control;

internal enum ControlFault
{
    /// <summary>The request names something that the config does not have.</summary>
    NotFound,

    /// <summary>The box cannot do what is asked with the config that it has.</summary>
    NotPossible,
}

/// <summary>The control service has refused an action, and nothing has changed. The message is for the user.</summary>
internal sealed class ControlException(ControlFault fault, string message) : Exception(message)
{
    public ControlFault Fault => fault;
}
