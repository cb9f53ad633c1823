"""TIFFs whose colours only Pillow interprets, but whose layout or compression it cannot read."""

import io

from PIL import ExifTags

from iqabook.io.raster import check_size

SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
# None, CCITT, LZW, JPEG, deflate and PackBits.
PILLOW_READS = {1, 2, 3, 4, 5, 6, 7, 8, 32771, 32773, 32946}


def for_pillow(content: bytes, limit: int) -> bytes:
    """The first page of such a file as a plain TIFF; any other content as it is."""
    if not content.startswith(SIGNATURES):
        return content
    import tifffile

    with tifffile.TiffFile(io.BytesIO(content)) as file:
        page = file.pages.first
        if page.compression in PILLOW_READS and not content.startswith(SIGNATURES[-1]):
            return content
        check_size(page.imagewidth, page.imagelength, limit)
        turn = ExifTags.Base.Orientation, "H", 1, page.tags.valueof("Orientation", 1), True
        is_decoded_to_rgb = (page.photometric, page.compression) == (6, 7)
        with tifffile.TiffWriter(plain := io.BytesIO(), byteorder="<") as writer:
            # A second page only has to be there, for the warning that it is not read.
            for levels in [page.asarray()] * min(2, len(file.pages)):
                writer.write(
                    levels,
                    photometric="rgb" if is_decoded_to_rgb else page.photometric,
                    planarconfig=page.planarconfig if page.samplesperpixel > 1 else None,
                    extrasamples=page.extrasamples or None,
                    colormap=page.colormap,
                    iccprofile=page.iccprofile,
                    extratags=[turn],
                )
        return plain.getvalue()
