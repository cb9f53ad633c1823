# Where the workbook's pictures come from. Pretrained weights are listed in
# lib/iqabook/pretrained/weights.py, since the installed package needs them without a checkout.

# The default's photographs: files inside packages that the workbook installs anyway.
photographs:
  astronaut: {package: skimage, file: data/astronaut.png, credit: "NASA, public domain"}
  brick: {package: skimage, file: data/brick.png, credit: "CC0Textures, CC0"}
  camera: {package: skimage, file: data/camera.png, credit: "Lav Varshney, CC0"}
  cell: {package: skimage, file: data/cell.png, credit: "scikit-image, CC0"}
  chelsea: {package: skimage, file: data/chelsea.png, credit: "Stefan van der Walt, CC0"}
  china: {package: sklearn, file: datasets/images/china.jpg, credit: "danielbuechele, CC BY 2.0"}
  clock: {package: skimage, file: data/clock_motion.png, credit: "Stefan van der Walt, public domain"}
  coffee: {package: skimage, file: data/coffee.png, credit: "Rachel Michetti, CC0"}
  coins: {package: skimage, file: data/coins.png, credit: "scikit-image, no known restrictions"}
  flower: {package: sklearn, file: datasets/images/flower.jpg, credit: "vultilion on Flickr, CC BY 2.0"}
  grass: {package: skimage, file: data/grass.png, credit: "scikit-image, CC0"}
  gravel: {package: skimage, file: data/gravel.png, credit: "CC0Textures, CC0"}
  hubble: {package: skimage, file: data/hubble_deep_field.jpg, credit: "NASA, public domain"}
  ihc: {package: skimage, file: data/ihc.png, credit: "scikit-image, no known restrictions"}
  moon: {package: skimage, file: data/moon.png, credit: "scikit-image"}
  motorcycle: {package: skimage, file: data/motorcycle_left.png, credit: "Middlebury 2014 stereo set"}
  page: {package: skimage, file: data/page.png, credit: "scikit-image"}
  retina: {package: skimage, file: data/retina.jpg, credit: "scikit-image, CC0"}
  rocket: {package: skimage, file: data/rocket.jpg, credit: "SpaceX, public domain"}
  text: {package: skimage, file: data/text.png, credit: "scikit-image, public domain"}

# Rated datasets, by the name that `make DATASET=...` takes. No download below has been tried, and
# few have a known SHA-256: add `sha256:` to a file once you have taken one. `terms` is a reminder;
# what binds you stands on the dataset's page, whichever mirror serves it.
datasets:
  live:
    title: LIVE release 2
    citation: Sheikh, Sabir and Bovik, IEEE Transactions on Image Processing 15, 2006
    terms: Keep its copyright notice and cite it. The references may not be used outside it.
    page: https://live.ece.utexas.edu/research/quality/subjective.htm
    digests:
      gblur jpeg: fd9c9423fddaff9e32283b0c701ed4017a91a5522c2311a23f913d926393b03f
    files:   # a mirror, since the official archive needs a password
      - address: https://huggingface.co/datasets/chaofengc/IQA-PyTorch-Datasets/resolve/d378319b35bc59b83dec155c3afbaf4e85bf3149/live.tgz
      - address: https://live.ece.utexas.edu/research/quality/release2/dmos_realigned.mat   # in neither archive
  csiq:
    title: CSIQ
    citation: Larson and Chandler, Journal of Electronic Imaging 19, 2010
    terms: Cite it, and see its page before any use other than research.
    page: https://s2.smu.edu/~eclarson/csiq.html
    files:
      - address: https://s2.smu.edu/~eclarson/csiq/src_imgs.zip
      - address: https://s2.smu.edu/~eclarson/csiq/dst_imgs.zip
      - address: https://s2.smu.edu/~eclarson/csiq/csiq.DMOS.xlsx
  tid2013:
    title: TID2013
    citation: "Ponomarenko et al., Signal Processing: Image Communication 30, 2015"
    terms: >-
      Free of charge for education and research only. Its copyright notice and its authors' names must
      stand on every copy and its documentation, and it may not be modified without their permission.
      It comes as it is, with no warranty and no claim that it suits any purpose.
    page: https://www.ponomarenko.info/tid2013.htm
    digests:
      contrast gaussian_blur jpeg mean_shift quantisation_noise: 5992fca4b458ad049e09f4dac109f53dd70bad3d4606abcf521772bc0de88471
    files:
      - address: https://osf.io/download/uscgv
        name: tid2013.tar.gz
        sha256: bc486ac749b6cfca8dc5f5340b04b9bb01ab24149a5f3a712f13e9d0489dcde0
  kadid10k:
    title: KADID-10k
    citation: Lin, Hosu and Saupe, QoMEX, 2019
    terms: >-
      It has no formal licence that we know of, and is offered to the research community. Cite it, and
      see its page before any other use.
    page: https://database.mmsp-kn.de/kadid-10k-database.html
    only_close:   # in the rebuilt copy behind the committed scores; docs/benchmark.md explains it
      [jpeg2000, I01_07_03, I01_25_02, I02_07_03, I02_25_02, I03_25_02, I05_25_02, I06_25_02,
       I08_25_02, I09_25_02, I10_07_03, I10_25_02, I11_07_03, I11_25_02, I12_07_03, I12_25_02,
       I13_07_03, I13_25_02, I14_25_02, I15_07_03, I15_25_02, I16_07_03, I16_25_02, I17_07_03,
       I17_25_02, I18_05_01, I19_07_03, I19_25_02, I20_25_02, I21_07_03, I21_25_02, I22_25_02,
       I23_25_02, I24_07_03, I24_25_02, I25_07_03, I25_25_02, I26_07_03, I26_25_02, I27_07_03,
       I27_25_02, I28_25_02, I29_25_02, I30_24_01, I30_24_02, I30_24_03, I30_25_02, I31_25_02,
       I33_07_03, I33_25_02, I34_25_02, I35_07_03, I35_25_02, I36_25_02, I37_07_03, I37_19_01,
       I37_25_02, I38_07_03, I38_25_02, I39_25_02, I40_07_03, I40_25_02, I41_25_02, I42_25_02,
       I43_25_02, I44_07_03, I44_25_02, I45_07_03, I45_25_02, I46_25_02, I47_25_02, I48_07_03,
       I48_25_02, I49_07_03, I49_25_02, I50_25_02, I51_07_03, I51_19_02, I51_25_02, I52_25_02,
       I53_07_03, I53_25_02, I54_07_03, I54_25_02, I55_07_03, I55_25_02, I56_25_02, I57_07_03,
       I57_25_02, I58_24_01, I58_25_02, I59_03_04, I59_07_03, I59_25_02, I60_25_02, I61_07_03,
       I61_25_02, I62_07_03, I62_25_02, I63_07_03, I63_25_02, I64_07_03, I64_25_02, I65_07_03,
       I65_25_02, I66_25_02, I67_25_02, I68_07_03, I68_25_02, I69_07_03, I69_25_02, I70_03_03,
       I70_07_03, I70_25_02, I71_24_01, I71_25_02, I72_07_03, I72_25_02, I73_25_02, I74_07_03,
       I74_25_02, I75_07_03, I75_25_02, I76_07_03, I76_25_02, I77_25_02, I78_07_03, I78_25_02,
       I79_25_02, I80_07_03, I80_25_02, I81_25_02]
    files:
      - address: https://datasets.vqa.mmsp-kn.de/archives/kadid10k.zip
  cid22:
    title: CID22, validation set
    citation: Sneyers, Ben Baruch and Vaxman, Cloudinary, 2023
    terms: CC BY-SA 4.0
    page: https://cloudinary.com/labs/cid22
    files:
      - address: https://cloudinary-marketing-res.cloudinary.com/raw/upload/v1682006242/CID22_validation_set.zip
        sha256: ab358e9b3589002d51f27e9d89475af445fd2edf545ec58312c99da9433d1381
  biq2021:
    title: BIQ2021
    citation: Ahmed and Asif, Journal of Electronic Imaging 31, 2022
    terms: Cite it. It has no licence file; its paper offers it for use and for benchmarking.
    page: https://github.com/nisarahmedrana/BIQ2021
    digests:
      every 10: 083da6e7c0515a5a9fc0756759ea8e224a66b3afdf47e1173e66b74d010a4037
    files:
      - address: https://github.com/nisarahmedrana/BIQ2021/archive/62c7b40c036b68ee280626409699aa5c1a37fe57.zip
  koniq10k:
    title: KonIQ-10k
    citation: Hosu, Lin, Sziranyi and Saupe, IEEE Transactions on Image Processing 29, 2020
    terms: Cite it, and see its page before any use other than research.
    page: https://database.mmsp-kn.de/koniq-10k-database.html
    files:
      - address: https://datasets.vqa.mmsp-kn.de/archives/koniq10k_1024x768.zip
      - address: https://datasets.vqa.mmsp-kn.de/archives/koniq10k_scores_and_distributions.zip
  clive:
    title: LIVE in the Wild (CLIVE)
    citation: Ghadiyaram and Bovik, IEEE Transactions on Image Processing 25, 2016
    terms: Keep the copyright notice of its README, and cite it.
    page: https://live.ece.utexas.edu/research/ChallengeDB/
    files:   # a mirror, which may hold only the pictures
      - address: https://huggingface.co/datasets/chaofengc/IQA-PyTorch-Datasets/resolve/d378319b35bc59b83dec155c3afbaf4e85bf3149/live_challenge.tgz
    by_hand: The official files are in ChallengeDB_release.zip at https://utexas.app.box.com/v/ChallengeDB-release.
  flive:
    title: FLIVE (PaQ-2-PiQ)
    citation: Ying, Niu, Gupta, Mahajan, Ghadiyaram and Bovik, CVPR, 2020
    terms: Cite it. Its pictures come from other datasets, each with terms of its own.
    page: https://github.com/niu-haoran/FLIVE_Database
    files:   # a mirror, which may hold only the pictures
      - address: https://huggingface.co/datasets/chaofengc/IQA-PyTorch-Datasets/resolve/d378319b35bc59b83dec155c3afbaf4e85bf3149/flive.tgz
    by_hand: Its ratings are labels_image.csv, which database_prep.ipynb on its page fetches.
  spaq:
    title: SPAQ
    citation: Fang, Zhu, Zeng, Ma and Wang, CVPR, 2020
    terms: Cite it, and see its page before any use other than research.
    page: https://github.com/h4nwei/SPAQ
    files:   # a mirror, which may hold only the pictures
      - address: https://huggingface.co/datasets/chaofengc/IQA-PyTorch-Datasets/resolve/d378319b35bc59b83dec155c3afbaf4e85bf3149/spaq.tgz
    by_hand: Its ratings are in Annotations/, at the Baidu or MEGA link on its page.
  cfiqa:
    title: CFIQA
    citation: Duan, Min, Zhu, Zhai, Yang and Le Callet, arXiv:2204.04900, 2022
    terms: Cite it. The repository is under the MIT licence; the pictures come from Pascal VOC.
    page: https://github.com/DuanHuiyu/ARIQA
    by_hand: >-
      Get the CFIQA pictures from the Baidu or TeraBox link on its page, and add the files of
      database1_cfiqa/ if they are not among them.
  ariqa:
    title: ARIQA
    citation: Duan, Min, Zhu, Zhai, Yang and Le Callet, arXiv:2204.04900, 2022
    terms: Cite it. The repository is under the MIT licence.
    page: https://github.com/DuanHuiyu/ARIQA
    by_hand: >-
      Get the ARIQA pictures from the Baidu or TeraBox link on its page, and add the files of
      database2_ariqa/ if they are not among them.

# The per-image scores behind the CFIQA paper's Tables I and III, at a pinned commit.
cfiqa_release:
  citation: Duan, Min, Zhu, Zhai, Yang and Le Callet, arXiv:2204.04900, 2022
  terms: MIT licence
  address: https://raw.githubusercontent.com/DuanHuiyu/ARIQA/4a27c9cc174b5edd61007cd9c82fe0f08dc67655
  files:
    code2_baselines/ariqa_FR_traditional_1.mat: f5996741abc6f2a39834ba21937012abd6fa2bb99e932da7b95aff450b1daeed
    code2_baselines/ariqa_FR_traditional_a.mat: 5378a4095b35503c5bfd8a48854d56c3edca825c4b3f249844aca822e8c87950
    code2_baselines/ariqa_FR_traditional_b.mat: 481bbd0f7abff9bb5fd4fbebc2cc311d537ffdd9bb45bc87970ee684e26a0023
    code2_baselines/cfiqa_FR_traditional.mat: 308839f0cb4eddf79af2149e0f4bd6fea862fecf44a97e623d1dc350626b74c4
    code2_baselines/cfiqa_FR_traditional_sal.mat: 6c2c5e1fde0deb9d431a8fbc9abdb04ffb4993f1cd180da894ecdc0612ea3d76
    database1_cfiqa/MOS.mat: f372b385a8cd7870044722d06fc05f357f5d1e4216e9a8295ca8e15070e65d0f
    database1_cfiqa/MOSz.mat: 66619d334fbbd8a3eca80e16364f1ce09372cf0ae9bc3705d6fea72e5454febd
    database1_cfiqa/SD.mat: 39feb82faebc8f853477966d75f53a190c46aa7effa671bab97302e6c5b2748c
    database1_cfiqa/num_obs.mat: f8e8238477b6a4daa66c21250508fd3b9a0ac384cb41a4eaf76fd3b174efac7e
    database1_cfiqa/thresholds.csv: 787d5855b92c2efa6c97a6199034bd8cfb44ab83d1a65660954a9fe0889ae5ec
    database2_ariqa/MOS.mat: 560f73b72efb51ba93829894f9f732dad8f37ee797fa25b068cf63bf582bed1a
    database2_ariqa/MOSz.mat: 25f6e5cff889bece22a46dc2605af07f267521028a8e20170d75e904edc694e0
    database2_ariqa/SD.mat: b882c410b8515a0f580bb6f73485dd4f2edaafdd93f3551c1d485e236c4f8bcd
    database2_ariqa/num_obs.mat: d1fdf7c82acaa988ec110ef3d0521e8cc7a807d3979cf665ff69aab213fcd286

# Photographs that are fetched if a parameter names data/local/NAME, and that folder is absent.
photograph_sets:
  cid22_photographs:
    citation: Sneyers, Ben Baruch and Vaxman, Cloudinary, 2023
    terms: CC BY-SA 4.0
    address: https://raw.githubusercontent.com/imazen/codec-corpus/55decfe826d350815e3af3b5ac69b882fb2943d3/CID22/CID22-512/training
    files:
      1001682.png: 1cd6da718afdb9360488d6e63f64c00d01406e57a1608db29508e651dbfcb2ca
      1029604.png: ff7ef5a27ad3023b10215b8bbff804b0ce3221b12642ab0d58963553380ea8da
      1080721.png: a9c92015db108d6bc973c98f6cf0449a46fbc3c238181d528b2002abe3505721
      1089930.png: 087e61ebc9f88e7dd5c8ca985d0f09f8c3e2405ffed8f855d227b24e733f352a
      1129482.png: b0ceb4b7d8ab5022a88ad3b821e03d35b5e262076b65d183e873a07674d55426
      1147124.png: 2a852da05751d574d41f1c7624b11fe8d9cd86ccf45b4facd2e5f85e990924ec
      1183021.png: 1286acaa740e07b8a45256117ce5b42b1c046deb14cbcb7ce65894210ffa3350
      1248582.png: c5835c0ef87054b508253a09d324bb5300b401c16399cd3f6400bcc8de59fef4
      1287145.png: dc375c8ea1152a77282778bd422da33eca771aa66816cdd5c87840ece30fe716
      1370704.png: 9118f943d0cdad4c6db400e610e1a06f117a825ea8bcf0cd554ace11f6534be6
      1424246.png: b4840ab31c84eb250ed2d71841cc7e71cbc62dce3623a3413b683dccb0d5758f
      144200.png: e1603bf89402bfc082c97318c572069cd41afe6f3ad4da61c3bb46e7402c3b00
      1454613116.png: 031c5a00cfe597fb352b16851f1f26376c757ce6964df920f448cd1928745456
      1459534.png: 115fc84c407e832845709aa5645b9d5ba6e3a256de07a0c6506a002a04198a7c
      14768480444_bc0a1b4a2e_o.png: 773106ae27980d4d9a03f5c085f0bf60cb105ed08bf1eacc5f0256c5e5c679f2
      1536017106.png: a8029aecda94962ad4cf61ce3ac9549253600905ff1dc8a3cd2a3c854199b008
      1546166.png: 6e26dc3766ab30de455db893329cec5367db1f8bcacd63043fbf5305875e33b6
      1583244.png: f993e34e00864a4c65641528bb797db3d34860e7af7407ce3bd057d73bf22f7a
      159741.png: 696fcf9c3d2c5187efeff5fccf951d2f5f610fa67b213bfe1394673bc4e4b1d3
      160577.png: 58664d54e416413055dc41a4da2b7c779c51c0a3ca43a43017ba904fbac027ac
      1624307.png: 2f8e9315cd00115990fcabc4f5a74af7efe409e7854a7826d625ed406af0aa4d
      164338.png: 1a3c6d7079ab345a61ee0d54484873f7fff7a2667cb3228ba7cf374953414335
      167491.png: 82a3c8991da236c8791f9b8ba16a1ac61bc9ebdd147868f1a81810c7c0dbbdf0
      169647.png: 45fc9012265baa25fdb090627f7f901b4521300c553047b6b2530c39c7eb091c
      1796698.png: 648057d63a3dc91923902219dc55f622e5021447d2f3540e4670ce771a982772
      1938351.png: b60fb3cf5f09bae7c31bcabffbaafb1406f3c7c8dc0a3c2661086f420609abbf
      1963557.png: 172f05edfe368ee71f0c3d01228f19bfe35a7c950909adf1e75f9405b39994e2
      2062426.png: a8cc536dc04f03779218b1558bb8799b3a9c2be696bfaa156bc2ddb748635eb8
      208560.png: fcb76fc0eb7b94935826862eee5bff83356555605fa9e3c105ef5848aee14c51
      2123337.png: 09e63d08ed4ba2be1105ed9b8332e23eb31da92c3acaaa10e06f72eefb74cd79
      2156881.png: d0753d1ed2da26619e59aca9e381e8737af53d3511d370f501728f461c585a15
      2208891.png: e023bb863b12b66453352554e0e92e7eaae3afabe1972e1131f9e261432c38c3
      225284.png: f72896df1cb153558018642f86a8f16e5dd890234b772bb2d253ae10c228ff78
      2272939.png: 1448fe8ac5dc3732bf9523cfae4686dc32a0b3b4f9226ae9e29752fe4480422d
      2291004.png: 6cf302438682e79bfc75a958e9e5cb99b81054b8d8f0f32fabf05126353e70a2
      2387876.png: 16d9aa04dd0dd4c12d90e7e428ae86266117d64688a63909b13ceadde9c484e9
      2444429.png: 9f4f00d3e25964935b29945fea1363563b88a401c78f787e6f8caa3a9cecf4be
      2504911.png: 34bb0b11368c8c073b5129e760124d387bdf83428d8369e9a8d1b36772fb5edb
      258947.png: 36b42129ddc9788b1e50d827b044fd27892ba0c40132c4444ecdb65c41d18cd3
      2600340.png: cb3bb7028ae7175d04d1a70f83c1f0578e3511401e6dbbe0bd1055b244463dd9
      261045.png: e08f21788ad719562cdaaf75b9d8954f2a9abe2de2ef39c8170130ef80c44082
      2666598.png: 93de0c3180ea6d8b04a31da8cfa14165f396549d4004529df22889079968132d
      2693212.png: 579cdcd5b001aed17131ca0f6d1d04b035d36588121bf5289ff93552bc8998b3
      271624.png: 91d92fa38e464f651ef6fd33c2d38988d9ca47e35a4c62da90cd96744045c1ee
      2866385.png: 4cda94e3815045647d712f7cdc4e94ee96f635d78395a2bca0c14cef4c546d94
      3044702.png: 06c87e24e696023edd82131c80d93b6c4af3b277131e0dd9e6d03e8d33bb1ff1
      3311574.png: 43680e32a575b8b63e76c89a7ca3c8d6ac1c601ec1436018e8881eae1679b92a
      33162.png: 153928a81c3811f0bd08ad1dbed0c6c950c1ca702134b6629b95a4ec488143ab
      3330118.png: ba7b821bb3390ebd4b6efa5b6f370abdfa4119c1dfd319666315360fa5aa2593
      3363331.png: be0f52b4cc1ed314a27ecb58d2e9b34e9dea647a6ebd45c4d7a4ca42801ac53e
      3493730.png: 6dfcd3ed8ab72de6475ae061ae04cea1b8fbd3ba6a20ff1a22359f51049885c1
      3571065.png: a33a4451646774da67a57c9aa5ef7fba65898468c2c94f6d2457401586bf23de
      35875869841_0b10e41e57_o.png: 3f54eae8d4982961b41c77383912706c0e234dd7bc94c82f95d966bc7abbe7c7
      3623285.png: 746b6a3afbaa237a330ded7e81d052ab6d46a26765374aacb9712efbe25dcea8
      3779187.png: 670e2c886e135e7d04a6a209b165c0e1443b34e5099ac39fafe46e14059a231a
      3794859.png: 38cd1141583567651c0ea20966a0765e0516f02b3cf85ae292638c73764f908e
      3952034.png: 4ee09f814993a6f9a5c2daa953723c2b5a5edebcfc699a555bff99a08d545962
      4099238.png: 09a010a826f1705adc2aec60e05a007b2e3f875536e537babde7de87719dcfb0
      459728.png: d2ddf86194a3e53fb82d21f0bfa42d6164233e44d4f3a32922f53467ac1bcc5f
      4843579.png: 679c13dd2646e948e1101f77764cb532afd939395c63e846e7c6f8724e6b0a62
      5097354.png: 90f546807fc24e6abe6b896b58b8bd0120e97c2edaf778ebbaebc567e3df92d0
      5184684.png: e559295117974ac63549ffb7d7a52e9edbfc65ad321175f0290705148da4795a
      53435.png: 2344bcc115e4361c8752ed9816e0becb8b236b9d54138eb5f305993698d33f48
      551991.png: e43c7150191a89cbd50e14aa19adb26f71d3b200f2ec413f90ae32b21f06b532
      5739122.png: 691429b972cb363159f858de4de18373502909c863671f2c73e615611dfb6b59
      5894435.png: 4208f3871f33f7de57572ff985e47e051dfa6e3390676318467458d8a0ea8f9f
      631292.png: 0bb12c01d71c4ea6b4f77f5fd56835aa42c0d00aca2ea85fca79beb36aa9fa73
      64271.png: 90ee47c27cdfed5dcea2ef08d5cfa18b6c49be074de5c9e0843459276bee6676
      67216.png: 3b7ff164a43aeb87b3454fd1e7a2ade1cd7d03611cca6a768959128cd7b134f1
      6763758.png: fb76b914134bdadebae1bdf50ae828b55ebfb09530884aad84b72683b51cfc9d
      7062197.png: ebe14063fd91a14c0102c5dd855b087cac6d7d431b13b2f181532925613da2fd
      708587.png: 2f7d79fb9c7df690b159c078fb0c692a30a120ec093d56d4247ca984ca1e7038
      7218572.png: 325d3cae549112071c47114bea173366ab6c384aa472e24704ede1fe8912e722
      7256805.png: 0874ce4c089d615dceec23a6505f1a157eb85e32b01bbee2811896b74303d952
      7394483.png: ef2cad646bb27984e4166ebbfde07547db2fc0650713cce00283e31d4e3f2aaa
      861443.png: d7a37f63666a8318af27acf465e9e8c843eb37f024a5aeb6c463efae4e918bfb
      Abstract-Art-1.png: 5162e90dc7ae0d8c6c1469d544e6d56f352ca630861cfa2566fd87dd85be8b9b
      Beam-Space-Processing.png: 5f76db296fe66a0226c95552f503c7fd4863a67fa06597198c3c61801d992e5c
      EPICA Delta D Plot.png: 2c0f1781ea49def17195b3e954e500ead8b7cc493db8fcc99439b7e0fdb211c4
      No-interference.png: 21e973f2e43000b1ec369ce783d018360bd446e61b81118bbca3d64bf53110f3
      StockQuoteGraph-20120521.png: 031ef607fd685c94b5100f5fc7b1d8e41be45acd401481ec6869d5d0a97e8c32
      Verkehrstote Deutschland 1953-2012.png: 5544484f773f8dad36bdb0d4b91df282100c0e5ff71abbb8fefb2cdf88b1f030
      akfcrc022.png: eca960b4b457f25ee2837548cbd02357ca8f13e7ec1ad6799fbf227ad4790717
      newplot (1).png: 55b4107398d82da21a95a70d42e4acacba21e9f50ed66afbe2fdea9282ed2f1c
      nicubunu_Game_baddie_Policeman.png: 2aaf7b7fb20f013290b4e68bb5955da41ed32e94afe57629b36c57114574a0ef
      pexels-photo-1075776.png: daa7d4df56a98c6a7797505365f731635fd06c845f3690a90862b7694cebd5d9
      pexels-photo-1544724.png: a9b3f0530b1daf79c11a0ad2ea860de60bd34173d9e07466a5447e51d56eb5f4
      pexels-photo-2598024.png: 595142efd6144f2063edf77cadc257e50726b70fe55316725eaa7d5733a4f28f
      pexels-photo-2846602.png: 2e33aeb8a096acdc024467c3cdc71cf39d647c63e2b55df9c74d300be8925fdd
      pexels-photo-3155588.png: 76f2e2f0d5cc0ee73d67e13210e4558e516f905e50cb28e33fa6b67bc18410c0
      pexels-photo-3214683.png: a5b6c66fb6af3ee1229a5369752d61881695fa6cfa307cdd5a635cefe9e34633
      pexels-photo-3568544.png: c86b70c3c84f18d98b49c4110fde8db53195448e93b33ca971b425b659b39e88
      pexels-photo-3680501.png: e55f09a0a3b11ad8a87331bc865b6b295d82bf43599068a70a9fdde01e5dd76b
      pexels-photo-4354221.png: 409bed288b85a06300610416a732f483104845b0d8e7105bc6167ce79254b649
      pexels-photo-4577831.png: e48ef1bb5f16b49e94d91b1446dfc9680496279b4ad0a4ec691023c9a3f9bf51
      pexels-photo-6096399.png: 219ba862f8f2b00a600a9f67de5576cc7b7c7a7528df103c4173e1e81290dae6
      pexels-photo-6635187.png: d3ac4b4fc835c52cc25e50012a3e01ca1b256be5e09f826e7eaae9de7060b1ed
