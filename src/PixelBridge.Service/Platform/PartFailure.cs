namespace PixelBridge.Service.Platform;

/// <summary>An exception that a part of the service did not expect.</summary>
/// <param name="Reason">The exception's type and message.</param>
/// <param name="IsOngoing">False once the part has worked again for a few seconds.</param>
internal sealed record PartFailure(ServicePart Part, string Reason, bool IsOngoing);
