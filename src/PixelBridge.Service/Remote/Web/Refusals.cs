using PixelBridge.Service.Runtime.Control;
using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Remote.Web;

/// <summary>Says which HTTP status each refusal of the control service gets.</summary>
internal static class Refusals
{
    public static int StatusOf(ControlFault fault) =>
        fault switch
        {
            ControlFault.NotFound => StatusCodes.Status404NotFound,
            ControlFault.NotPossible => StatusCodes.Status409Conflict,
            _ => throw new ArgumentOutOfRangeException(nameof(fault)),
        };

    public static int StatusOf(ShowFault fault) =>
        fault switch
        {
            ShowFault.BadRequest => StatusCodes.Status400BadRequest,
            ShowFault.Missing => StatusCodes.Status404NotFound,
            ShowFault.UploadStalled => StatusCodes.Status408RequestTimeout,
            ShowFault.InUse or ShowFault.Overwritten => StatusCodes.Status409Conflict,
            ShowFault.BadFile => StatusCodes.Status422UnprocessableEntity,
            ShowFault.Disk => StatusCodes.Status500InternalServerError,
            ShowFault.DiskNotAnswering or ShowFault.DiskBusy => StatusCodes.Status503ServiceUnavailable,
            ShowFault.DiskFull => StatusCodes.Status507InsufficientStorage,
            _ => throw new ArgumentOutOfRangeException(nameof(fault)),
        };
}
